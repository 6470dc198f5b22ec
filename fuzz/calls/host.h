// A host that takes every decision from the fuzzer's bytes, and keeps the header's rules.
#ifndef HOST_H
#define HOST_H

#include <bisectra.h>

enum { MAX_VERTICES = 160, MAX_CELLS = 400, MAX_RECORDS = 255, MAX_VALUES = 2 };

typedef struct host {
    const uint8_t *bytes, *end;
    // Each handle is also the address of its arena, which comes from `malloc`.
    bsx_mesh *mesh;
    bsx_polygons *polygons;
    bsx_hierarchy *hierarchy;
    bsx_tip tip;
    bsx_error error;
    int32_t frozen[2];
    // Sets the answers of the callbacks for one call.
    bsx_real amount;
} host;

#define CHECK(condition) ((condition) ? (void)0 : fail(self, __FILE__, __LINE__, #condition))
_Noreturn void fail(const host *self, const char *file, int line, const char *promise);

// Passes on a status, after it has checked that the error goes with it.
bsx_status checked(host *self, bsx_status status);
// Calls a function of the library, and tells whether it has succeeded.
#define TRY(function, ...) (checked(self, function(__VA_ARGS__, &self->error)) == BSX_OK)
#define COUNT(array) (sizeof(array) / sizeof *(array))

// Each of these takes a byte or a few. Past the end they are all zero.
uint8_t next(host *self);
// Mostly a multiple of 1/8 near the unit box, and sometimes huge, tiny or not a number.
bsx_real next_real(host *self);
bsx_real next_or(host *self, bsx_real usual);
void next_point(host *self, bsx_real point[3]);
// Mostly below `end`, and sometimes just past it or BSX_NONE.
uint32_t next_id(host *self, uint32_t end);
uint32_t next_cell(host *self);
uint32_t next_vertex(host *self);
// The live cells that a pattern picks, or for pattern 0 one id that may be wrong.
size_t next_marks(host *self, const bsx_mesh *mesh, uint32_t marks[MAX_CELLS]);
bsx_optional_tag next_tag(host *self);
bsx_limits next_limits(host *self, bsx_kind kind);
bsx_options next_options(host *self);

uint32_t cell_rows(const host *self);

// Callbacks, whose `user` is the host.
bsx_real ramp(void *user, const bsx_real *point);
void bulge(void *user, bsx_carrier carrier, int32_t tag, const bsx_real *ends, bsx_real *point);

// Nothing may depend on what an arena held before.
void *dirty(host *self, size_t size);
void *dirty_arena(host *self, const bsx_limits *limits, size_t *size);
// Frees the old arena if a call has succeeded in a new one, and else the new one.
bsx_status replace(void *old, void *arena, bsx_status status);

// The part of a snapshot that a sink has yet to be given.
typedef struct expected {
    const uint8_t *bytes, *end;
} expected;
// A sink that stops at a piece which is not the next of the `expected`.
bool is_expected(void *user, const void *bytes, size_t size);

// A step makes a call or a few, and gives the status of the last.
typedef bsx_status step(host *self);

// Builds a box with a few changes to its points, cells, tags and periodic pairs.
step build;
// Goes on in a new arena, by a copy or through a snapshot.
step copy, reload;
step adapt, edit, preserve;
step describe, lay_out;
step triangulate, insert, improve, survey;
step cut, mend, grow;
step cover, fit;
step make_polygons, refine_polygons;
step adapt_levels, move_levels;
step solve, mesh_solids, distribute;

#endif
