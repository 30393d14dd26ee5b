// A case's rig under another film.
#pragma once

#include <string>
#include <vector>

#include "stillfilm/case.hpp"

namespace stillfilm {

/// `assignments` are keys of [film], as --set takes them. The rig of a real liquid keeps its size and its
/// times in SI units, also where the case gave bare numbers.
Case with_film_keys(const Case& c, const std::vector<std::string>& assignments);

/// Gives a key of a real liquid's rig its value in SI units, so that the value stays when the film changes.
void spell_in_si(Case& c, const std::string& key);

}  // namespace stillfilm
