// A TOML value that remembers its line. It keeps the parser's large header out of every other file.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace stillfilm {

struct Value {
  enum class Kind { integer, real, text, list, table, other };

  Kind kind = Kind::other;
  std::int64_t integer = 0;
  double real = 0;
  std::string text;          ///< For `other`, a boolean or a date as TOML spells it.
  std::vector<Value> items;  ///< Of a list, or of a table in the order written.
  std::string label;         ///< Its key, if it is an item of a table.
  int line = 0;
};

/// The table that decoded `text` holds. Throws InputError, naming `name` and the line.
Value parse_toml(std::string_view text, const std::string& name);

/// As TOML on one line, with the fewest digits that read back exactly.
std::string toml_text(const Value& value);

}  // namespace stillfilm
