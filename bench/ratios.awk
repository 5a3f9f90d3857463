# Turns Google Benchmark's JSON, which has one field a line, into a table of least times and their
# ratios. A name is GROUP/CONTENDER, and a group's first contender is its yardstick. The ratio in
# brackets is of the medians, which a machine's slow spells move more.
function value(line) {
  sub(/^[^:]*: *"?/, "", line)
  sub(/"?,?$/, "", line)
  return line
}

/"family_index"/ { place = value($0) * 1000 }
/"per_family_instance_index"/ { place += value($0); wanted = 1 }
/"run_name"/ { name = value($0); sub(/\/real_time$/, "", name) }
/"run_type"/ { is_repetition = value($0) == "iteration" }
/"aggregate_name"/ { wanted = value($0) == "median" }
/"error_occurred"/ { wanted = 0 }
wanted && is_repetition && /"real_time"/ && (!(place in least) || value($0) + 0 < least[place]) { least[place] = value($0) + 0 }
wanted && /"real_time"/ { names[place] = name; times[place] = value($0); if (place > last) last = place }
wanted && /"time_unit"/ { units[place] = value($0) }
wanted && /"bits_per_key"/ { sizes[place] = sprintf("%10.2f bits per key", value($0)) }
wanted && /"build_ns_per_key"/ { builds[place] = sprintf("%8.0f ns a key to build", value($0)) }

END {
  scale["ns"] = 1; scale["us"] = 1e3; scale["ms"] = 1e6; scale["s"] = 1e9
  for (place = 0; place <= last; place++) {
    if (!(place in names)) continue
    group = names[place]
    if (!sub(/\/[^\/]*$/, "", group)) group = ""
    time = times[place] * scale[units[place]]
    best = least[place] * scale[units[place]]
    if (!(group in yardstick)) { yardstick[group] = time; best_yardstick[group] = best; print "" }
    printf "%-52s %12.4g %-2s %9.3fx (%.3fx)%s%s\n", names[place], least[place], units[place],
      best / best_yardstick[group], time / yardstick[group], sizes[place], builds[place]
  }
}
