/* glibc's regcomp behind the protocol of ../drivers.py. Its argument is "ere" or "bre". */
#include <locale.h>
#include <regex.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static char *decoded(char *field) {
    size_t length = strlen(field) / 2;
    for (size_t at = 0; at < length; at++) {
        char pair[] = {field[2 * at], field[2 * at + 1], 0};
        field[at] = strtol(pair, NULL, 16);
    }
    field[length] = 0;
    return field;
}

static int characters(const char *text, int bytes) {
    int count = 0;
    for (int at = 0; at < bytes; at++) count += (text[at] & 0xC0) != 0x80;
    return count;
}

/* The longest match that starts first tells whether one starts at 0, or takes the whole string. */
static void find(regex_t *regex, const char *mode, const char *text) {
    regmatch_t groups[regex->re_nsub + 1];
    if (regexec(regex, text, regex->re_nsub + 1, groups, 0)
        || (strcmp(mode, "search") && groups[0].rm_so > 0)
        || (!strcmp(mode, "fullmatch") && text[groups[0].rm_eo])) {
        printf("null");
        return;
    }
    for (size_t group = 0; group <= regex->re_nsub; group++) {
        regmatch_t span = groups[group];
        printf(group ? "," : "[");
        if (span.rm_so < 0) printf("null");
        else printf("[%d,%d]", characters(text, span.rm_so), characters(text, span.rm_eo));
    }
    printf("]");
}

int main(int count, char **arguments) {
    char *line = NULL;
    size_t size = 0;
    if (count < 2 || !setlocale(LC_ALL, "C.UTF-8")) return 1;
    while (getline(&line, &size, stdin) > 0) {
        char *rest = line;
        line[strcspn(line, "\n")] = 0;
        char *mode = strsep(&rest, ","), *letters = strsep(&rest, ",");
        int flags = (strcmp(arguments[1], "ere") ? 0 : REG_EXTENDED) | (*letters ? REG_ICASE : 0);
        regex_t regex;
        if (regcomp(&regex, decoded(strsep(&rest, ",")), flags)) {
            printf("null\n");
        } else {
            for (const char *sign = "["; rest; sign = ",") {
                printf("%s", sign);
                find(&regex, mode, decoded(strsep(&rest, ",")));
            }
            printf("]\n");
            regfree(&regex);
        }
        fflush(stdout);
    }
}
