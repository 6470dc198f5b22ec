// The arguments, callbacks and arenas of the host.
#include "host.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void fail(const host *self, const char *file, int line, const char *promise) {
    char message[BSX_MESSAGE_SIZE];
    bsx_error_message(&self->error, message, sizeof message);
    fprintf(stderr, "%s:%d: failed: %s\nlast error: %s\n", file, line, promise, message);
    abort();
}

bsx_status checked(host *self, bsx_status status) {
    if (status != BSX_OK) {
        CHECK(status != BSX_CORRUPT && self->error.status == status);
        CHECK(bsx_error_message(&self->error, NULL, 0) < BSX_MESSAGE_SIZE);
    }
    return status;
}

uint8_t next(host *self) { return self->bytes < self->end ? *self->bytes++ : 0; }

bsx_real next_real(host *self) {
    static const bsx_real odd[] = {NAN, INFINITY, -1e300, 1e150, 1e-150, 5e-324, 1 + 1e-15, 0.1};
    const uint8_t byte = next(self);
    return byte >= 248 ? odd[byte - 248] : (byte + 4) % 24 / 8.0 - 0.5;
}

uint32_t next_id(host *self, uint32_t end) {
    const uint32_t byte = next(self);
    return byte == 255 ? BSX_NONE : byte == 254 || end == 0 ? end : byte * (end / 254 + 1) % end;
}

bsx_real next_or(host *self, bsx_real usual) { return next(self) < 192 ? usual : next_real(self); }

uint32_t cell_rows(const host *self) {
    uint32_t rows;
    bsx_mesh_cells(self->mesh, &rows);
    return rows;
}

uint32_t next_cell(host *self) { return next_id(self, cell_rows(self)); }

uint32_t next_vertex(host *self) {
    uint32_t rows;
    bsx_mesh_points(self->mesh, &rows);
    return next_id(self, rows);
}

void next_point(host *self, bsx_real point[3]) {
    for (int axis = 0; axis < 3; axis++) {
        point[axis] = next_real(self);
    }
}

size_t next_marks(host *self, const bsx_mesh *mesh, uint32_t marks[MAX_CELLS]) {
    const uint8_t pattern = next(self);
    if (pattern == 0) {
        marks[0] = next_cell(self);
        return 1;
    }
    uint32_t rows;
    const uint32_t *cells = bsx_mesh_cells(mesh, &rows);
    const size_t corners = BSX_CORNERS(bsx_mesh_kind(mesh));
    size_t count = 0;
    for (uint32_t cell = 0; cell < rows; cell++) {
        if (cells[cell * corners] != BSX_NONE && pattern >> cell % 8 & 1) {
            marks[count++] = cell;
        }
    }
    return count;
}

bsx_real ramp(void *user, const bsx_real *point) {
    const host *self = user;
    return self->amount + point[0] * point[1];
}

bsx_optional_tag next_tag(host *self) {
    const uint8_t byte = next(self);
    return (bsx_optional_tag){byte < 192, byte % 4};
}

bsx_limits next_limits(host *self, bsx_kind kind) {
    bsx_limits limits;
    bsx_limits_defaults(&limits, sizeof limits);
    limits.kind = kind;
    limits.vertices = MAX_VERTICES - next(self) % MAX_VERTICES;
    limits.cells = MAX_CELLS - next(self) * MAX_CELLS / 256;
    limits.records = MAX_RECORDS - next(self);
    const uint8_t extras = next(self);
    limits.vertex_values = extras % (MAX_VALUES + 1);
    limits.copied_values = limits.divided_values = extras >> 2 & 1;
    limits.threads = extras & 8 ? 3 : 1;
    limits.input_cells = extras & 16;
    limits.maps = extras & 32;
    limits.queue = extras & 64;
    return limits;
}

static void reenter(void *user, const bsx_bisection *bisection) {
    host *self = user;
    CHECK(bisection->midpoint < MAX_VERTICES);
    CHECK(bsx_mesh_cancel(self->mesh, NULL) == BSX_BUSY);
}

void bulge(void *user, bsx_carrier carrier, int32_t tag, const bsx_real *ends, bsx_real *point) {
    const host *self = user;
    point[(carrier + (unsigned)tag) % 2] += self->amount * (ends[0] - point[0]) / 2;
}

static void run_backwards(void *user, uint32_t count, bsx_job job, void *context) {
    (void)user;
    while (count > 0) {
        job(context, --count);
    }
}

bsx_options next_options(host *self) {
    bsx_options options;
    bsx_options_defaults(&options, sizeof options);
    const uint8_t wishes = next(self);
    self->amount = next_real(self);
    options.user = self;
    if (wishes & 1) {
        options.budget = next(self);
    }
    if (wishes & 2) {
        self->frozen[0] = next_tag(self).value;
        self->frozen[1] = next_tag(self).value;
        options.frozen = self->frozen;
        options.frozen_count = 2;
    }
    if (wishes & 4) {
        options.on_split = options.on_merge = reenter;
    }
    if (wishes & 8) {
        options.project = bulge;
    }
    if (wishes & 16) {
        options.run_jobs = run_backwards;
        options.threads = 3;
    }
    return options;
}

void *dirty(host *self, size_t size) { return memset(malloc(size + 1), next(self), size); }

void *dirty_arena(host *self, const bsx_limits *limits, size_t *size) {
    CHECK(bsx_arena_size(limits, size, &self->error) == BSX_OK);
    return dirty(self, *size);
}

bsx_status replace(void *old, void *arena, bsx_status status) {
    free(status == BSX_OK ? old : arena);
    return status;
}

bool is_expected(void *user, const void *bytes, size_t size) {
    expected *rest = user;
    if (size > (size_t)(rest->end - rest->bytes) || memcmp(rest->bytes, bytes, size) != 0) {
        return false;
    }
    rest->bytes += size;
    return true;
}

// Takes up to three rows of `width` corners of cells, which often make an entity of the mesh.
static bsx_id_rows next_entities(host *self, const bsx_input *input, size_t corners, size_t width,
                                 uint32_t *rows) {
    const size_t count = next(self) % 4;
    for (size_t row = 0; row < count; row++) {
        const uint32_t *cell = &input->cells.data[next(self) % input->cells.count * corners];
        const size_t first = next(self);
        for (size_t place = 0; place < width; place++) {
            rows[row * width + place] = cell[(first + place) % corners];
        }
    }
    return (bsx_id_rows){rows, count, 0};
}

bsx_status build(host *self) {
    static const bsx_kind kinds[] = {BSX_TETRAHEDRA, BSX_TRIANGLES, BSX_SURFACE};
    static const int32_t tags[] = {1, 2, 1, 0, 3, 1};
    static const uint64_t global_ids[] = {5, UINT64_MAX, 0, 9, 2, 7, 1, 4};
    // Bit `i` of a vertex's id is its coordinate `i`. The pairs join opposite sides of the box.
    static const uint32_t edge_pairs[] = {0, 2, 1, 3, 0, 1, 2, 3};
    static const uint32_t face_pairs[] = {0, 2, 6, 1, 3, 7, 0, 4, 6, 1, 5, 7, 0, 1, 5, 2, 3, 7,
                                          0, 4, 5, 2, 6, 7, 0, 1, 3, 4, 5, 7, 0, 2, 3, 4, 6, 7};
    uint32_t triangles[] = {0, 1, 3, 0, 3, 2, 0, 5, 1, 0, 4, 5, 0, 2, 6, 0, 6, 4};
    uint32_t tetrahedra[] = {0, 1, 3, 7, 0, 3, 2, 7, 0, 2, 6, 7,
                             0, 6, 4, 7, 0, 4, 5, 7, 0, 5, 1, 7};
    bsx_real points[8][3] = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {1, 1, 0},
                             {0, 0, 1}, {1, 0, 1}, {0, 1, 1}, {1, 1, 1}};
    uint32_t facets[9], edges[6], vertices[3];

    const bsx_kind kind = kinds[next(self) % 3];
    const size_t corners = BSX_CORNERS(kind);
    uint32_t *cells = corners == 4 ? tetrahedra : triangles;
    for (int changes = next(self) % 8; changes > 0; changes--) {
        const uint8_t place = next(self);
        if (place < 192) {
            points[place % 8][place / 8 % 3] = next_real(self);
        } else {
            cells[place % (6 * corners)] = next_id(self, 8);
        }
    }
    bsx_input input;
    bsx_input_defaults(&input, sizeof input);
    input.points = (bsx_real_rows){&points[0][0], 8, sizeof points[0]};
    input.cells = (bsx_id_rows){cells, kind == BSX_TRIANGLES ? 2 : 6, 0};
    input.cells.count -= next(self) % input.cells.count;
    input.cell_tags = input.facet_tags = input.edge_tags = input.vertex_tags = tags;
    input.facets = next_entities(self, &input, corners, corners - 1, facets);
    input.edges = next_entities(self, &input, corners, 2, edges);
    input.vertices = next_entities(self, &input, corners, 1, vertices);
    input.periodic = corners == 4 ? (bsx_id_rows){face_pairs, next(self) % 7, 0}
                                  : (bsx_id_rows){edge_pairs, next(self) % 3, 0};
    const uint8_t choices = next(self);
    input.method = choices % 4;
    input.marking = choices / 4 % 4;
    input.global_ids = choices & 16 ? global_ids : NULL;

    const bsx_limits limits = next_limits(self, kind);
    size_t size;
    void *arena = dirty_arena(self, &limits, &size);
    return replace(NULL, arena,
                   bsx_mesh_build(arena, size, &limits, &input, &self->mesh, &self->error));
}

bsx_status copy(host *self) {
    const bsx_limits limits = next_limits(self, bsx_mesh_kind(self->mesh));
    size_t size;
    void *arena = dirty_arena(self, &limits, &size);
    bsx_mesh *old = self->mesh;
    return replace(old, arena, bsx_mesh_copy(old, arena, size, &limits, &self->mesh, &self->error));
}

bsx_status reload(host *self) {
    static uint8_t saved[1 << 16];
    size_t length, size;
    CHECK(bsx_mesh_save(self->mesh, "note", 4, saved, sizeof saved, &length, &self->error) ==
          BSX_OK);
    expected rest = {saved, saved + length};
    CHECK(TRY(bsx_mesh_save_with, self->mesh, "note", 4, is_expected, &rest));
    bsx_snapshot_header header;
    CHECK(TRY(bsx_snapshot_read_header, saved, length, &header) && rest.bytes == rest.end);
    CHECK(header.vertex_count == bsx_mesh_vertex_count(self->mesh));
    CHECK(header.cell_count == bsx_mesh_cell_count(self->mesh));
    bsx_limits limits = next_limits(self, bsx_mesh_kind(self->mesh));
    const bool is_least = next(self) & 1;
    CHECK(!is_least || TRY(bsx_snapshot_limits, saved, length, &limits, sizeof limits));
    void *arena = dirty_arena(self, &limits, &size);
    bsx_mesh *old = self->mesh;
    const bsx_status status =
        bsx_mesh_load(arena, size, &limits, saved, length, &self->mesh, &self->error);
    CHECK(status == BSX_OK || (!is_least && (status == BSX_FULL || status == BSX_NOT_ENABLED)));
    return replace(old, arena, status);
}
