// The causes of common typing errors in TOML, in words that say what to write instead.
#pragma once

#include <string>
#include <string_view>

namespace stillfilm {

inline constexpr std::string_view backslash_hint =
    "a backslash in double quotes starts an escape; write the path with /, or in 'single quotes'";

/// Whether a string `literal`, with its quotes, has a backslash that only a Windows path would explain.
bool has_bare_backslash(std::string_view literal);

/// What is wrong with a `line` that the parser has refused, given without its comment. Empty if unknown.
std::string toml_hint(std::string_view line);

/// What to write for the character beyond ASCII that starts `text`, outside quotes.
std::string_view foreign_character_hint(std::string_view text);

}  // namespace stillfilm
