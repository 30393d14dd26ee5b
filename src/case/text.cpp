#include "case/text.hpp"

#include <fmt/format.h>
#include <utf8.h>

#include <algorithm>
#include <vector>

#include "case/limits.hpp"
#include "case/text_stream.hpp"
#include "stillfilm/error.hpp"

namespace stillfilm {
namespace {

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
  const ByteSource source = bytes_of_file(file);
  std::string bytes;
  for (std::string_view piece; !(piece = source()).empty();) {
    if (bytes.append(piece).size() <= limits::file_bytes) continue;
    throw InputError(fmt::format("{} is larger than the limit of {} MiB for an input file", file.string(),
                                 limits::file_bytes >> 20U));
  }
  return bytes;
}

std::string decode_text(std::string_view bytes, const std::string& name) {
  std::string text;
  for (TextStream stream(bytes_of_text(bytes), name); stream.append_to(text);) continue;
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
