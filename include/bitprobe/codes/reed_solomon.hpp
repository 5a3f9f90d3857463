#pragma once

#include <bitprobe/codes/decoding.hpp>
#include <bitprobe/field/polynomial.hpp>

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#pragma GCC visibility push(default)
namespace bitprobe {

/// Reed-Solomon code over BinaryField or PrimeField: a message is the k coefficients of a
/// polynomial, the constant first, and its codeword the values at the elements 0 to n - 1.
/// Two codewords agree in at most k - 1 places.
///
/// Every list decoder returns the complete list, in lexicographic order, or throws Error.
template <typename Field>
class ReedSolomon {
 public:
  using Symbol = std::uint64_t;
  using Message = std::vector<Symbol>;
  /// For each of the n places, the symbols allowed there, in any order.
  using Lists = std::span<const std::vector<Symbol>>;

  /// Throws Error unless 1 <= dimension (k) <= length (n) <= field.size() and n <= 2^28.
  ReedSolomon(Field field, std::size_t length, std::size_t dimension);

  [[nodiscard]] const Field& field() const noexcept { return ring_.field(); }
  [[nodiscard]] std::size_t length() const noexcept { return length_; }
  [[nodiscard]] std::size_t dimension() const noexcept { return dimension_; }

  [[nodiscard]] std::vector<Symbol> encode(std::span<const Symbol> message) const;

  /// The message whose codeword is within (n - k) / 2 errors of `received`, if there is one
  /// (Gao, 2003). Takes O(n^2) operations.
  [[nodiscard]] std::optional<Message> decode(std::span<const Symbol> received,
                                              const DecodeLimits& limits = {}) const;

  /// Every message that agrees with `received` in at least `agreement` places
  /// (Guruswami and Sudan, 1999). Needs agreement^2 > n (k - 1).
  [[nodiscard]] std::vector<Message> list_decode(std::span<const Symbol> received,
                                                 std::size_t agreement,
                                                 const DecodeLimits& limits = {}) const;

  /// Every message whose symbol is on the list in at least `agreement` places, by the same
  /// algorithm. Needs agreement^2 > (k - 1) times the total size of the lists.
  [[nodiscard]] DecodedList<Message> list_recover(Lists lists, std::size_t agreement,
                                                  const DecodeLimits& limits = {}) const;

  /// The same list for any agreement of at least k, however long the lists are. Time grows as the
  /// k-th power of their length, and memory is n / 8 bytes, plus one a thread, per field element.
  [[nodiscard]] DecodedList<Message> recover_by_interpolation(
      Lists lists, std::size_t agreement, const DecodeLimits& limits = {}) const;

  /// Estimated operations of list_recover() on lists that hold `symbols` in all,
  /// or infinity where it does not apply.
  [[nodiscard]] double list_recovery_cost(std::size_t symbols, std::size_t agreement) const;

  /// Estimated operations of recover_by_interpolation() on random lists of `list_size` symbols
  /// each, or infinity where it does not apply.
  [[nodiscard]] double interpolation_cost(double list_size, std::size_t agreement) const;

 private:
  void check_word(std::span<const Symbol> word, std::size_t size, const char* name) const;
  /// The lists, sorted and without repeats.
  [[nodiscard]] std::vector<std::vector<Symbol>> checked_lists(Lists lists) const;

  PolynomialRing<Field> ring_;
  std::size_t length_;
  std::size_t dimension_;
};

extern template class ReedSolomon<BinaryField>;
extern template class ReedSolomon<PrimeField>;

}  // namespace bitprobe
#pragma GCC visibility pop
