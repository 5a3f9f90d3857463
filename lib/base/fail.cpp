#include "base/fail.hpp"

#include <array>
#include <charconv>
#include <utility>

namespace bitprobe {
namespace {

std::string format_number(double number, std::chars_format format, int precision) {
  std::array<char, 64> digits{};
  return {digits.data(),
          std::to_chars(digits.begin(), digits.end(), number, format, precision).ptr};
}

}  // namespace

Piece::Piece(const char* text) : text_(text) {}
Piece::Piece(std::string_view text) : text_(text) {}
Piece::Piece(std::string text) : text_(std::move(text)) {}
Piece::Piece(char letter) : text_(1, letter) {}
Piece::Piece(double number) : text_(format_number(number, std::chars_format::general, 6)) {}

std::string join_pieces(std::initializer_list<Piece> pieces) {
  std::string text;
  for (const Piece& piece : pieces) text += piece.text();
  return text;
}

std::string format_size(double bytes) {
  constexpr std::array units{" B", " KiB", " MiB", " GiB", " TiB", " PiB", " EiB"};
  std::size_t unit = 0;
  for (; bytes >= 1024 && unit + 1 < units.size(); ++unit) bytes /= 1024;
  if (!(bytes < 1024)) return format_number(bytes, std::chars_format::general, 3) + units[unit];
  const int decimals = unit == 0 || bytes >= 100 ? 0 : (bytes >= 10 ? 1 : 2);
  return format_number(bytes, std::chars_format::fixed, decimals) + units[unit];
}

std::string quote(std::string_view text) {
  constexpr std::size_t longest = 80;
  constexpr std::string_view hex = "0123456789abcdef";
  std::string quoted = "'";
  for (const char letter : text.substr(0, longest)) {
    const auto byte = static_cast<unsigned char>(letter);
    if (byte < 0x20 || byte == 0x7f) {
      quoted += {'\\', 'x', hex[byte >> 4U], hex[byte & 15U]};
    } else {
      if (letter == '`') quoted += '\\';
      quoted += letter;
    }
  }
  return quoted + (text.size() > longest ? "...'" : "'");
}

}  // namespace bitprobe
