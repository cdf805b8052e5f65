/* Times flex and Bison on a C file: `main text|tokens FILE`.
 *
 * The generated sources are included, so that the compiler may inline the lexer into the parser. */

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { SLOTS = 1 << 15 };

static struct { const char *text; int length; } names[SLOTS];
static unsigned char is_type[SLOTS];
static int name_count;

static void yyerror(const char *message) { fprintf(stderr, "%s\n", message); }

static void die(const char *message) {
    yyerror(message);
    exit(1);
}

static int intern(const char *text, int length) {
    uint32_t hash = 0;
    for (int i = 0; i < length; i++) hash = hash * 33 + (unsigned char)text[i];
    for (uint32_t slot = hash * 2654435769u >> 17;; slot = (slot + 1) % SLOTS) {
        if (!names[slot].text) {
            if (++name_count == SLOTS) die("too many names");
            names[slot].text = text;
            names[slot].length = length;
            return slot;
        }
        if (names[slot].length == length && !memcmp(names[slot].text, text, length)) return slot;
    }
}

static inline int yylex(void);
#include "parser.c"
#define YY_DECL static int scan(void)
#include "lexer.c"

/* With tokens lexed beforehand, the feedback is one look-up in an array. */
static struct token { uint16_t kind, name; } *lexed;

static inline int yylex(void) {
    int kind;
    if (lexed) {
        kind = lexed->kind;
        yylval = lexed++->name;
    } else {
        kind = scan();
    }
    return kind == IDENTIFIER && is_type[yylval] ? TYPE_NAME : kind;
}

static double processor_time(void) {
    struct timespec now;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return now.tv_sec + now.tv_nsec * 1e-9;
}

static long peak_memory(void) {
    char line[256];
    long kibibytes = 0;
    FILE *status = fopen("/proc/self/status", "r");
    while (fgets(line, sizeof line, status)) sscanf(line, "VmHWM: %ld", &kibibytes);
    fclose(status);
    return kibibytes * 1024;
}

int main(int count, char **arguments) {
    FILE *file = count == 3 ? fopen(arguments[2], "rb") : NULL;
    if (!file) die("usage: main text|tokens FILE");
    fseek(file, 0, SEEK_END);
    size_t size = ftell(file);
    rewind(file);
    char *text = calloc(size + 2, 1);
    if (fread(text, 1, size, file) != size) die("cannot read the input");
    yy_scan_buffer(text, size + 2);

    if (!strcmp(arguments[1], "tokens")) {
        struct token *next = lexed = calloc(size + 1, sizeof *lexed);
        while ((next->kind = scan())) next++->name = yylval;
    }

    long held = peak_memory();
    double start = processor_time();
    int failed = yyparse();
    double seconds = processor_time() - start;
    printf("%.9f %ld %s\n", seconds, peak_memory() - held, failed ? "reject" : "accept");
}
