#include "report/fonts.hpp"

#include <fmt/format.h>
#include <utf8.h>

#include <iterator>
#include <set>
#include <span>

#include "case/text.hpp"
#include "report/child_process.hpp"

namespace stillfilm::report {
namespace {

/// Joiners, marks of direction and selectors of a variant.
bool is_never_drawn(char32_t code) {
  return (code >= 0x200B && code <= 0x200F) || (code >= 0x2060 && code <= 0x2064) ||
         (code >= 0xFE00 && code <= 0xFE0F);
}

bool lack_a_common_font(std::span<const char32_t> codes) {
  std::string pattern = ":outline=true:charset=";
  for (const char32_t code : codes) pattern += fmt::format("{:x} ", static_cast<unsigned>(code));
  pattern.pop_back();
  return run_child({"fc-list", "--quiet", pattern}, "/").status == ChildOutcome::failed;
}

}  // namespace

std::vector<std::string> letters_without_font(std::string_view text) {
  const std::string valid = as_utf8(text);
  std::set<char32_t> distinct;
  for (auto next = valid.begin(); next != valid.end();) {
    const char32_t code = utf8::next(next, valid.end());
    if (code > 0x7F && !is_never_drawn(code)) distinct.insert(code);
  }
  const std::vector<char32_t> codes(distinct.begin(), distinct.end());
  if (codes.empty() || !lack_a_common_font(codes)) return {};
  std::vector<std::string> letters;
  for (const char32_t& code : codes) {
    if (lack_a_common_font({&code, 1})) utf8::append(code, std::back_inserter(letters.emplace_back()));
  }
  return letters;
}

}  // namespace stillfilm::report
