#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <utility>

#include "reader/batch.hpp"
#include "reader/line_buffer.hpp"
#include "reader/remarks.hpp"

// A file becomes keys in steps:
//
//   bytes   source, decoders        unpacked, as UTF-8
//   lines   line_buffer
//   rows    a Format                which finds the key's cell in a line, a row or JSON
//   keys    cells                   or else rejects, which skips, counts or refuses the line
//
// Along the way, remarks gathers what the user should hear.

namespace bitprobe {

/// What the steps of reading one file share.
struct Reading {
  Reading(std::unique_ptr<Source> source, std::string file_name, ReadOptions read_options)
      : name(std::move(file_name)),
        options(std::move(read_options)),
        input(std::move(source), name) {}

  /// Counts an oddity of the line at hand.
  void remark(Oddity oddity) { remarks.count(oddity, batch.line_number(), batch.line()); }

  const std::string name;
  const ReadOptions options;
  LineBuffer input;
  Remarks remarks{name, options};
  Batch batch;
};

}  // namespace bitprobe
