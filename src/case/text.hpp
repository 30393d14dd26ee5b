// Text as people save it, and as messages show it.
#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <string_view>

namespace stillfilm {

/// The bytes of an input file. Throws InputError if it is missing or too large.
std::string read_input_file(const std::filesystem::path& file);

/// Turns UTF-16 and UTF-32 into UTF-8, drops a byte-order mark and ends lines with \n. The bytes of a legacy
/// code page pass through, since they are harmless in comments and titles. `name` is for errors.
std::string decode_text(std::string_view bytes, const std::string& name);

bool is_utf8(std::string_view text);
/// With U+FFFD for each byte that is not UTF-8.
std::string as_utf8(std::string_view text);
/// Short, on one line and free of control characters, to quote in a message.
std::string excerpt(std::string_view text);

/// Without spaces, tabs and no-break spaces at either end.
std::string_view trimmed(std::string_view text);
/// Of ASCII letters alone, whatever the locale.
std::string lowercase(std::string_view text);
/// `list` has a space on both sides of each word.
inline bool is_listed(const std::string& word, std::string_view list) {
  return list.find(' ' + word + ' ') != std::string_view::npos;
}

/// The candidate that the fewest edits make of `word`.
std::string_view nearest(std::string_view word, std::span<const std::string_view> candidates);

}  // namespace stillfilm
