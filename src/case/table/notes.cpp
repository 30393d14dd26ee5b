#include "case/table/notes.hpp"

#include "case/table/cells.hpp"
#include "case/text.hpp"

namespace stillfilm {
namespace {

/// Cut at every separator, at ":" and "=", and before a number that follows a word.
std::vector<std::string_view> pieces_of(std::string_view text, char separator) {
  std::vector<std::string_view> pieces;
  std::size_t begin = 0;
  int brackets = 0;
  bool is_phrase = false;  // As "rate: 1,5 kHz", which is not cut into the table's cells.
  for (std::size_t at = 0; at <= text.size() && pieces.size() < 64; ++at) {
    const char c = at < text.size() ? text[at] : '\t';
    const bool after_digit = at > 0 && is_digit(text[at - 1]),
               before_digit = at + 1 < text.size() && is_digit(text[at + 1]);
    brackets += int{c == '(' || c == '['} - int{c == ')' || c == ']'};
    const bool within_number = after_digit && before_digit && (c != separator || is_phrase);
    const bool cuts = c == '\t' || c == ';' || c == '|' || c == '=' || c == '"' ||
                      ((c == ',' || c == ':') && !within_number) ||
                      (c == ' ' && before_digit && !within_number && brackets == 0);
    if (!cuts) continue;
    if (const std::string_view piece = trimmed(text.substr(begin, at - begin)); !piece.empty())
      pieces.push_back(piece);
    begin = at + 1;
    is_phrase = separator == ',' && (c == ':' || c == '=' || (is_phrase && c == ' '));
  }
  return pieces;
}

}  // namespace

std::vector<TableSetting> settings_in(const std::vector<TableRow>& notes, char separator) {
  std::vector<TableSetting> settings;
  for (const TableRow& note : notes) {
    const std::vector<std::string_view> pieces = pieces_of(note.text, separator);
    for (std::size_t i = 0; i + 1 < pieces.size(); ++i) {
      if (quantity_in_cell(pieces[i])) continue;
      TableSetting& setting =
          settings.emplace_back(TableSetting{Heading(pieces[i], note.line), std::string(pieces[i + 1])});
      if (i + 3 == pieces.size() && number_in_cell(pieces[i + 1]) &&
          kind_of_cell(pieces[i + 2]) == CellKind::word)
        setting.value.append(" ").append(pieces[i + 2]);
    }
  }
  return settings;
}

bool states_unit_of_values(const Heading& key) {
  return key.has(" unit units einheit ") &&
         key.has_only(" unit units einheit y label vertical value values data display measurement ");
}

}  // namespace stillfilm
