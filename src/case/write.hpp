#pragma once

#include <string>
#include <vector>

#include "stillfilm/case.hpp"

namespace stillfilm {

/// The whole case as a case file, which reads back exactly.
/// Its paths are relative to `folder`, if one is given, so that the two can move together.
std::string to_toml(const Case& c, const std::filesystem::path& folder = {});

/// Makes a real liquid's stored case give the lengths of `key` in metres, so that they stay when its film
/// changes. The key is one of heights or of positions. Positions do so only along the sides of the domain
/// that have a unit themselves, and otherwise move with it.
void keep_in_metres(Case& c, const std::string& key);

/// The keys whose values differ, such as "film.reynolds", in the order of the case file.
std::vector<std::string> differing_keys(const Case& a, const Case& b);

/// The value of one key as TOML, or "unset".
std::string value_of(const Case& c, const std::string& key);

}  // namespace stillfilm
