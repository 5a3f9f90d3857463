#include "cli/query_doubts.hpp"

#include <algorithm>

#include "base/fail.hpp"
#include "cli/console.hpp"
#include "keys/fold.hpp"
#include "keys/hex_spelling.hpp"

namespace bitprobe::cli {

void QueryDoubts::check(std::span<const KeyRecord> records) {
  if (told_) return;
  if (table_.fold) check_folding(records);
  if (is_digest_width(table_.hex_digits)) check_widths(records);
}

void QueryDoubts::check_folding(std::span<const KeyRecord> records) {
  const auto differs = [&](const KeyRecord& key) { return fold_may_differ(table_, key.bytes); };
  const auto found = std::ranges::find_if(records, differs);
  if (found == records.end()) return;
  const std::string& version = table_.unicode_version;
  notice(concat(
      "the answer for ", quote(found->bytes), " and keys like it may be wrong: the table ",
      version.empty() ? "does not record its version of Unicode"
                      : "was folded by Unicode " + version,
      ", and this program folds by ", version_name(fold_version()), "; build the table again"));
  told_ = true;
}

void QueryDoubts::check_widths(std::span<const KeyRecord> records) {
  const auto found = std::ranges::find_if(records, [&](const KeyRecord& key) {
    return key.hex_digits != table_.hex_digits && is_digest_width(key.hex_digits);
  });
  if (found == records.end()) return;
  notice(concat("the digest in ", quote(found->line), " has ", found->hex_digits,
                " digits, but the table's have ", table_.hex_digits,
                "; it may be of another hash function, or in another `column`"));
  told_ = true;
}

}  // namespace bitprobe::cli
