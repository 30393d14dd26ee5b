// A text file of any length and encoding, a piece at a time.
#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <string_view>

namespace stillfilm {

/// Each call gives the next piece, which lasts until the call after it. An empty one is the end.
using ByteSource = std::function<std::string_view()>;

/// Throws InputError if the file cannot be read. It may be a pipe.
ByteSource bytes_of_file(const std::filesystem::path& file);
/// Refers to `bytes`, and gives them in pieces of at most `piece`.
ByteSource bytes_of_text(std::string_view bytes, std::size_t piece = std::string_view::npos);

/// Decodes as decode_text() does. The first piece shows the encoding.
class TextStream {
 public:
  TextStream(ByteSource source, std::string name) : source_(std::move(source)), name_(std::move(name)) {}

  /// Returns false once the last piece has been added.
  bool append_to(std::string& text);

 private:
  void detect_encoding(std::string_view bytes);
  void narrow(bool last);

  ByteSource source_;
  std::string name_;
  std::size_t width_ = 0;  // Of a code unit, in bytes.
  bool big_endian_ = false;
  std::string wide_, narrow_;  // What waits for the next piece: half a character, or half a line end.
};

}  // namespace stillfilm
