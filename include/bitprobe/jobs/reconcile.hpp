#pragma once

#include <bitprobe/keys/reader.hpp>
#include <bitprobe/sketch/sketch.hpp>

#include <optional>
#include <span>
#include <string>
#include <vector>

// Sketches of files. A path may name a key file, "-" for standard input, or a table that keeps its
// keys, such as an exact one. The key type and folding are the sketch's, not those of `reading`.

#pragma GCC visibility push(default)
namespace bitprobe {

/// The key type of the first table among `paths`, if there is one.
[[nodiscard]] std::optional<KeyType> table_key_type(std::span<const std::string> paths);

/// Sketches the union of the files, or standard input if there are none, and puts the sketch at
/// `output` in one step. Repeated keys count once. Text is folded if a table among them is.
Sketch sketch_files(std::span<const std::string> paths, const ReadOptions& reading,
                    SketchOptions options, const std::string& output);

/// For each difference of sketches of text, the first line or cell of the files that has its
/// fingerprint, if one does. `options` are the sketches'.
[[nodiscard]] std::vector<std::optional<std::string>> resolve_fingerprints(
    std::span<const Difference> differences, const SketchOptions& options,
    std::span<const std::string> paths, const ReadOptions& reading = {});

}  // namespace bitprobe
#pragma GCC visibility pop
