/* Finds the pack's tables; see tables.h. */
#include "tables.h"
#include "heads.h"
#include "lattice.h"

struct settings settings;
u16 rule_count;
const struct kind *kinds;
const struct label *labels;
const struct script *scripts;
const u16 *class_names, *rule_names, *range_ends;
const u8 *steps, *merges, *names, *predecessors, *range_scripts, *guesses;

void analyzer_start(void)
{
    unsigned section = 0;

    copy_bytes(&settings, table(section++), sizeof settings);
    kinds = (const struct kind *)table(section++);
    labels = (const struct label *)table(section++);
    steps = table(section++);
    merges = table(section++);
    names = table(section++);
    class_names = (const u16 *)table(section++);
    rule_count = table_bytes(section) >> 1;
    rule_names = (const u16 *)table(section++);
    predecessors = table(section++);
    range_ends = (const u16 *)table(section++);
    range_scripts = table(section++);
    scripts = (const struct script *)table(section++);
    guesses = table(section++);
    lattice_classes = settings.matrix_classes;
    if (lattice_classes)
        lattice_connections = table(section);
    preferences_start(section + 1);
}
