// Each function returns a validated case, or throws InputError naming the file, line, key, value and rule.
// An override is "section.key=VALUE", with a TOML value or a bare word; its paths are relative to the working
// directory.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "stillfilm/case.hpp"

namespace stillfilm {

/// An empty `file` stands for the defaults.
Case read_case(const std::filesystem::path& file, const std::vector<std::string>& overrides = {});

/// Reads `text` as if it were the content of `file`, which names it in errors and anchors its paths.
Case parse_case(std::string_view text, const std::vector<std::string>& overrides = {},
                const std::filesystem::path& file = "case");

}  // namespace stillfilm
