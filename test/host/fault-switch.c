/* Lets one build hold every fault: the file that FAULT_FILE names says which one is switched on. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int IsFault(const char *name)
{
    FILE *file = fopen(getenv("FAULT_FILE"), "r");
    char chosen[64] = {0};

    if (file == NULL || (fread(chosen, 1, sizeof chosen - 1, file) == 0 && ferror(file)))
        abort();
    fclose(file);
    return strcmp(chosen, name) == 0;
}
