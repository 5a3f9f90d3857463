/* Builds and queries a table of words from C.
 * cc words.c $(pkg-config --cflags --libs bitprobe) */

#include <bitprobe/bitprobe.h>

#include <stdio.h>

int main(void) {
  const bitprobe_key words[] = {{"apple", 5}, {"pear", 4}};
  const bitprobe_key asked[] = {{"Pear", 4}, {"plum", 4}};
  uint8_t answers[2];
  bitprobe_set* set = NULL;
  bitprobe_options options = BITPROBE_OPTIONS_INIT;
  options.fold = 1;

  if (bitprobe_build("text", words, 2, &options, &set) != BITPROBE_OK ||
      bitprobe_contains_many(set, asked, 2, answers) != BITPROBE_OK) {
    fprintf(stderr, "%s\n", bitprobe_last_error());
    bitprobe_close(set);
    return 1;
  }
  for (int i = 0; i < 2; ++i) printf("%s %s\n", asked[i].data, answers[i] ? "yes" : "no");
  bitprobe_close(set);
  return 0;
}
