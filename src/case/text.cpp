#include "case/text.hpp"

#include <fmt/format.h>
#include <utf8.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <fstream>
#include <iterator>
#include <vector>

#include "case/limits.hpp"
#include "stillfilm/error.hpp"

namespace stillfilm {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view utf8_mark = "\xEF\xBB\xBF";

struct WideEncoding {
  std::size_t width = 1;
  bool big_endian = false;
};

WideEncoding detect_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return {4, false};
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return {4, true};
  if (bytes.starts_with("\xFF\xFE")) return {2, false};
  if (bytes.starts_with("\xFE\xFF")) return {2, true};
  // UTF-16 with no mark shows in the zero half of each ASCII character.
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < bytes.size(); ++i) zeros[i % 2] += bytes[i] == 0 ? 1 : 0;
  const auto [fewer, more] = std::minmax(zeros[0], zeros[1]);
  if (more > bytes.size() / 8 && fewer <= more / 8) return {2, zeros[0] > zeros[1]};
  return {};
}

void append_utf8(std::string& text, char32_t code) {
  utf8::append(code > 0x10FFFF || (code >= 0xD800 && code < 0xE000) ? 0xFFFD : code,
               std::back_inserter(text));
}

std::string narrowed(std::string_view bytes, WideEncoding encoding) {
  const auto unit = [&](std::size_t at) {
    char32_t code = 0;
    for (std::size_t i = 0; i < encoding.width && at < bytes.size(); ++i) {
      code = code << 8U |
             static_cast<unsigned char>(bytes[at + (encoding.big_endian ? i : encoding.width - 1 - i)]);
    }
    return code;
  };
  std::string text;
  for (std::size_t at = 0; at < bytes.size(); at += encoding.width) {
    char32_t code = unit(at);
    if (encoding.width == 2 && code >> 10U == 0x36 && unit(at + 2) >> 10U == 0x37) {
      at += 2;
      code = 0x10000 + ((code & 0x3FFU) << 10U | (unit(at) & 0x3FFU));
    }
    append_utf8(text, code);
  }
  return text;
}

int edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::vector<int>> cost(a.size() + 1, std::vector<int>(b.size() + 1));
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      int& best = cost[i][j];
      best = static_cast<int>(i + j);
      if (i == 0 || j == 0) continue;
      best =
          std::min({cost[i - 1][j] + 1, cost[i][j - 1] + 1, cost[i - 1][j - 1] + int{a[i - 1] != b[j - 1]}});
      const bool swapped = i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1];
      if (swapped) best = std::min(best, cost[i - 2][j - 2] + 1);
    }
  }
  return cost.back().back();
}

}  // namespace

std::string read_input_file(const std::filesystem::path& file) {
  std::error_code ignored;
  if (std::filesystem::is_directory(file, ignored)) {
    throw InputError(fmt::format("{} is a directory, not a file", file.string()));
  }
  std::ifstream stream(file, std::ios::binary);
  std::string bytes;
  // In pieces, since a pipe has no size to ask for.
  std::array<char, 16384> piece{};
  while (stream && bytes.size() <= limits::file_bytes) {
    stream.read(piece.data(), piece.size());
    bytes.append(piece.data(), stream.gcount());
  }
  if (bytes.size() > limits::file_bytes) {
    throw InputError(fmt::format("{} is larger than the limit of {} MiB for an input file", file.string(),
                                 limits::file_bytes >> 20U));
  }
  if (!stream.eof()) {
    throw InputError(
        fmt::format("cannot read {}: {}", file.string(), std::generic_category().message(errno)));
  }
  return bytes;
}

std::string decode_text(std::string_view bytes, const std::string& name) {
  if (bytes.starts_with("PK\x03\x04") || bytes.starts_with("\xD0\xCF\x11\xE0")) {
    throw InputError(name + " is a spreadsheet or a document, not text; save it as CSV or plain text");
  }
  const WideEncoding encoding = detect_encoding(bytes);
  if (bytes.size() % encoding.width != 0) {
    throw InputError(
        fmt::format("{} looks like UTF-{} but ends in the middle of a character; save it as UTF-8", name,
                    8 * encoding.width));
  }
  const std::string narrow = encoding.width == 1 ? std::string(bytes) : narrowed(bytes, encoding);
  if (narrow.find('\0') != std::string::npos) throw InputError(name + " is not text: it holds zero bytes");

  std::string_view rest = narrow;
  while (rest.starts_with(utf8_mark)) rest.remove_prefix(utf8_mark.size());
  if (rest.ends_with('\x1A')) rest.remove_suffix(1);  // The end-of-file mark of DOS.
  std::string text;
  for (std::size_t i = 0; i < rest.size(); ++i) {
    if (rest.substr(i).starts_with("\r\n") || rest.substr(i).starts_with("\r\r\n")) continue;
    text += rest[i] == '\r' ? '\n' : rest[i];
  }
  return text;
}

bool is_utf8(std::string_view text) { return utf8::is_valid(text.begin(), text.end()); }

std::string as_utf8(std::string_view text) {
  std::string valid;
  for (auto next = text.begin(); next != text.end();) {
    const auto bad = utf8::find_invalid(next, text.end());
    valid.append(next, bad).append(bad == text.end() ? "" : "\uFFFD");
    next = std::min(bad, text.end() - 1) + 1;
  }
  return valid;
}

std::string excerpt(std::string_view text) {
  std::size_t length = std::min<std::size_t>(text.size(), 120);
  while (length > 0 && length < text.size() && (text[length] & 0xC0) == 0x80) --length;
  std::string shown = as_utf8(text.substr(0, length));
  std::ranges::replace_if(
      shown, [](unsigned char c) { return c < ' ' || c == 0x7F; }, ' ');
  return length < text.size() ? shown + "…" : shown;
}

std::string_view trimmed(std::string_view text) {
  for (std::size_t before = 0; before != text.size();) {
    before = text.size();
    for (const std::string_view space : {" ", "\t", "\u00A0", "\u202F", "\u3000"}) {
      if (text.starts_with(space)) text.remove_prefix(space.size());
      if (text.ends_with(space)) text.remove_suffix(space.size());
    }
  }
  return text;
}

std::string lowercase(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) {
    if (c >= 'A' && c <= 'Z') c += 'a' - 'A';
  }
  return lower;
}

std::string_view nearest(std::string_view word, std::span<const std::string_view> candidates) {
  const std::string lower = lowercase(word.substr(0, 64));
  return *std::ranges::min_element(candidates, {}, [&](std::string_view candidate) {
    // An abbreviation such as "re" is nearer to "reynolds" than its edits suggest.
    return lower.size() > 1 && candidate.starts_with(lower) ? int{candidate != lower}
                                                            : edit_distance(lower, candidate);
  });
}

}  // namespace stillfilm
