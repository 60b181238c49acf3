/* Prints the table of the options page. */
#include <stdio.h>
#include <wavekin.h>

int main(void) {
  puts("| option | default | range | meaning |\n|---|---|---|---|");
  for (int i = 0; wk_option_info(i, "name") != NULL; ++i) {
    printf("| `%s` | %s | %s: %s | %s |\n", wk_option_info(i, "name"), wk_option_info(i, "default"),
           wk_option_info(i, "type"), wk_option_info(i, "range"), wk_option_info(i, "meaning"));
  }
  return 0;
}
