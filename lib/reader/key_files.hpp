#pragma once

#include <bitprobe/keys/reader.hpp>

#include <functional>
#include <span>
#include <string>
#include <string_view>

// The one loop over key files. Everything that reads keys from paths goes through it.

namespace bitprobe {

/// `paths`, or standard input if there are none.
[[nodiscard]] std::span<const std::string> or_standard_input(std::span<const std::string> paths);

/// Is given some records and the header row of their file, and returns whether it wants more.
using RecordsVisitor =
    std::function<bool(std::span<const KeyRecord> records, std::string_view header)>;

/// Reads the files in order, a few thousand records at a time.
void for_each_batch(std::span<const std::string> paths, const ReadOptions& reading,
                    const Progress& progress, const RecordsVisitor& visit);

/// Reads them a record at a time. Where `visit` refuses a key, the error gains the file and line.
void for_each_record(std::span<const std::string> paths, const ReadOptions& reading,
                     const Progress& progress, const std::function<void(const KeyRecord&)>& visit);

}  // namespace bitprobe
