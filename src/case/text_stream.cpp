#include "case/text_stream.hpp"

#include <fmt/format.h>
#include <utf8.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <fstream>
#include <memory>

#include "stillfilm/error.hpp"

namespace stillfilm {

ByteSource bytes_of_file(const std::filesystem::path& file) {
  std::error_code ignored;
  if (std::filesystem::is_directory(file, ignored))
    throw InputError(fmt::format("{} is a directory, not a file", file.string()));
  return [file, stream = std::make_shared<std::ifstream>(), piece = std::string(1U << 18U, 0)]() mutable {
    if (!stream->is_open()) stream->open(file, std::ios::binary);
    stream->read(piece.data(), std::ssize(piece));
    if (!*stream && !stream->eof())
      throw InputError(
          fmt::format("cannot read {}: {}", file.string(), std::generic_category().message(errno)));
    return std::string_view(piece).substr(0, stream->gcount());
  };
}

ByteSource bytes_of_text(std::string_view bytes, std::size_t piece) {
  return [bytes, piece]() mutable {
    const std::string_view next = bytes.substr(0, piece);
    bytes.remove_prefix(next.size());
    return next;
  };
}

void TextStream::detect_encoding(std::string_view bytes) {
  using namespace std::string_view_literals;
  if (bytes.starts_with("PK\x03\x04") || bytes.starts_with("\xD0\xCF\x11\xE0"))
    throw InputError(name_ + " is a spreadsheet or a document, not text; save it as CSV or plain text");
  if (bytes.starts_with("\x1F\x8B")) throw InputError(name_ + " is compressed, not text; unpack it first");
  // UTF-16 with no mark shows in the zero half of each ASCII character.
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < bytes.size(); ++i) zeros[i % 2] += bytes[i] == 0 ? 1 : 0;
  const auto [fewer, more] = std::minmax(zeros[0], zeros[1]);
  if (bytes.starts_with("\xFF\xFE\0\0"sv) || bytes.starts_with("\0\0\xFE\xFF"sv)) {
    width_ = 4;
    big_endian_ = bytes[0] == 0;
  } else if (bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF")) {
    width_ = 2;
    big_endian_ = bytes[0] == '\xFE';
  } else {
    width_ = more > bytes.size() / 8 && fewer <= more / 8 ? 2 : 1;
    big_endian_ = zeros[0] > zeros[1];
  }
}

void TextStream::narrow(bool last) {
  if (last && wide_.size() % width_ != 0) {
    throw InputError(fmt::format(
        "{} looks like UTF-{} but ends in the middle of a character; save it as UTF-8", name_, 8 * width_));
  }
  const auto unit = [bytes = std::string_view(wide_), width = width_, big = big_endian_](std::size_t at) {
    const auto pair = [&](std::size_t i) -> char32_t {
      return static_cast<unsigned char>(bytes[big ? i : i + 1]) << 8U |
             static_cast<unsigned char>(bytes[big ? i + 1 : i]);
    };
    if (at >= bytes.size()) return char32_t{0};
    return width == 2 ? pair(at)
                      : static_cast<char32_t>(pair(big ? at : at + 2) << 16U | pair(big ? at + 2 : at));
  };
  // No code unit takes more than three bytes for every two of its own.
  const std::size_t before = narrow_.size();
  narrow_.resize(before + wide_.size() * 3 / 2);
  char* end = narrow_.data() + before;
  std::size_t at = 0;
  for (const std::size_t needed = last ? width_ : 4; at + needed <= wide_.size(); at += width_) {
    char32_t code = unit(at);
    if (code < 0x80) {
      *end++ = static_cast<char>(code);
      continue;
    }
    if (width_ == 2 && code >> 10U == 0x36 && unit(at + 2) >> 10U == 0x37) {
      at += 2;
      code = 0x10000 + ((code & 0x3FFU) << 10U | (unit(at) & 0x3FFU));
    }
    end = utf8::append(code > 0x10FFFF || (code >= 0xD800 && code < 0xE000) ? 0xFFFD : code, end);
  }
  narrow_.resize(end - narrow_.data());
  wide_.erase(0, at);
}

bool TextStream::append_to(std::string& text) {
  const std::string_view bytes = source_();
  const bool first = width_ == 0, last = bytes.empty();
  if (first) detect_encoding(bytes);
  (width_ == 1 ? narrow_ : wide_) += bytes;
  if (width_ > 1) narrow(last);
  if (narrow_.find('\0') != std::string::npos) throw InputError(name_ + " is not text: it holds zero bytes");

  std::string_view rest = narrow_;
  while (first && rest.starts_with("\xEF\xBB\xBF")) rest.remove_prefix(3);
  if (last && rest.ends_with('\x1A')) rest.remove_suffix(1);  // The end-of-file mark of DOS.
  for (const std::size_t kept = last ? 0 : 2; rest.size() > kept;) {
    const std::size_t plain = std::min(rest.find('\r'), rest.size() - kept);
    text += rest.substr(0, plain);
    if (plain == 0 && !rest.starts_with("\r\n") && !rest.starts_with("\r\r\n")) text += '\n';
    rest.remove_prefix(std::max<std::size_t>(plain, 1));
  }
  narrow_ = std::string(rest);
  return !last;
}

}  // namespace stillfilm
