// A plain interpreter of the part of AHHH that Brainfuck translates to, with one space between words.
#include <stdio.h>
#include <string.h>

enum { MOST = 1 << 24 };
static char words[MOST];
static int partners[MOST], open_loops[1000], tape[1 << 16];

int main(int count, char **arguments) {
    static const char spellings[] = "hhhHhhHhHhhHHhHhHhhhHHHHhhhh";
    FILE *source = fopen(arguments[count - 1], "r");
    int length = 0, depth = 0;
    for (char word[5]; fread_unlocked(word, 5, 1, source); length++) {
        for (int kind = 0; kind < 7; kind++)
            if (!memcmp(word, spellings + 4 * kind, 4)) words[length] = "><+-.[]"[kind];
        if (words[length] == '[') open_loops[depth++] = length;
        if (words[length] == ']') partners[partners[length] = open_loops[--depth]] = length;
    }
    int *cell = tape;
    for (int at = 0; at < length; at++) {
        switch (words[at]) {
        case '>': cell++; break;
        case '<': cell--; break;
        case '+': ++*cell; break;
        case '-': --*cell; break;
        case '.': putchar_unlocked(*cell); break;
        case '[': at = *cell ? at : partners[at]; break;
        case ']': at = *cell ? partners[at] : at; break;
        }
    }
}
