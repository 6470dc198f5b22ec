// Two ranks that share out the host's mesh, and whose parcels and messages may be damaged.
#include "host.h"

#include <stdlib.h>

enum { MAX_ROUNDS = 6 };

typedef struct {
    bsx_mesh *mesh;
    bsx_part *part;
    uint64_t ids[MAX_VERTICES];
} rank;

static uint8_t post[1 << 17];

// Mostly leaves the bytes as they are. Gives their new number.
static size_t damage(host *self, size_t size) {
    const uint8_t choice = next(self);
    for (int changes = choice < 192 || size == 0 ? 0 : choice % 4; changes > 0; changes--) {
        const size_t low = next(self), place = (low + 256 * next(self)) % size;
        post[place] ^= next(self);
    }
    return choice >= 248 ? size - next(self) % (size + 1) : size;
}

static bool unpack(host *self, rank *own, uint32_t index, const uint32_t *cells, size_t count) {
    static uint64_t scratch[1 << 14], ids[MAX_VERTICES];
    for (size_t vertex = 0; vertex < MAX_VERTICES; vertex++) {
        ids[vertex] = vertex;
    }
    uint32_t rows;
    bsx_mesh_points(self->mesh, &rows);
    size_t length, size, needed = bsx_mesh_pack_scratch_size(self->mesh);
    CHECK(needed <= sizeof scratch);
    if (!TRY(bsx_mesh_pack, self->mesh, ids, rows, cells, count, scratch, needed, post, sizeof post,
             &length)) {
        return false;
    }
    length = damage(self, length);
    bsx_limits limits;
    (void)TRY(bsx_mesh_unpack_limits, bsx_mesh_kind(self->mesh), post, length, &limits,
              sizeof limits);
    (void)TRY(bsx_mesh_unpack_scratch_size, bsx_mesh_kind(self->mesh), post, length, &needed);
    // A damaged count may ask for more.
    needed = needed < sizeof scratch ? needed : sizeof scratch;
    CHECK(TRY(bsx_mesh_get_limits, self->mesh, &limits, sizeof limits));
    void *arena = dirty_arena(self, &limits, &size);
    if (!TRY(bsx_mesh_unpack, arena, size, &limits, bsx_mesh_method(self->mesh), post, length,
             scratch, needed, own->ids, MAX_VERTICES, &own->mesh)) {
        free(arena);
        return false;
    }
    CHECK(TRY(bsx_mesh_validate, own->mesh));
    CHECK(TRY(bsx_part_arena_size, &limits, 255 - next(self), &size));
    bsx_mesh_points(own->mesh, &rows);
    arena = dirty(self, size);
    const bsx_status status =
        bsx_part_create(arena, size, index, own->mesh, own->ids, rows, &own->part, &self->error);
    return checked(self, replace(NULL, arena, status)) == BSX_OK;
}

static void exchange(host *self, rank ranks[2]) {
    for (uint32_t from = 0; from < 2; from++) {
        size_t size;
        if (TRY(bsx_part_export, ranks[from].part, 1 - from, post, sizeof post, &size)) {
            const rank *to = &ranks[1 - from];
            (void)TRY(bsx_part_import, to->part, to->mesh, post, damage(self, size), NULL);
        }
    }
}

static void settle(host *self, rank ranks[2], bsx_topic topic) {
    for (int round = 0; round < MAX_ROUNDS; round++) {
        bool news[2] = {false, false};
        for (int index = 0; index < 2; index++) {
            (void)TRY(bsx_part_post, ranks[index].part, ranks[index].mesh, topic, &news[index]);
        }
        if (!news[0] && !news[1]) {
            return;
        }
        exchange(self, ranks);
    }
}

static bsx_status work_alone(host *self, rank *own, uint8_t call) {
    static uint32_t marks[MAX_CELLS];
    static uint64_t numbers[MAX_VERTICES];
    bsx_error *error = &self->error;
    size_t count = next_marks(self, own->mesh, marks), size;
    bsx_part *old = own->part;
    switch (call) {
    case 0:
        return bsx_mesh_refine(own->mesh, marks, count, NULL, error);
    case 1:
        return bsx_part_propose(own->part, own->mesh, marks, count, NULL, error);
    case 2:
        (void)TRY(bsx_part_owned_count, own->part, own->mesh, marks);
        return bsx_part_post_numbers(own->part, own->mesh, UINT64_MAX * next(self), error);
    case 3:
        (void)TRY(bsx_part_sharers, own->part, next_vertex(self), marks, MAX_CELLS, &count);
        (void)TRY(bsx_part_neighbours, own->part, marks, MAX_CELLS, &count);
        (void)TRY(bsx_part_fingerprint, own->part, own->mesh, numbers);
        return bsx_part_numbers(own->part, own->mesh, numbers, MAX_VERTICES, &count, error);
    default:
        size = 512 * (255u - next(self));
        void *arena = dirty(self, size);
        return replace(old, arena, bsx_part_copy(old, arena, size, own->mesh, &own->part, error));
    }
}

static void work_together(host *self, rank ranks[2]) {
    const uint8_t choices = next(self), call = choices % 5;
    for (int index = 0; index < 2; index++) {
        checked(self, work_alone(self, &ranks[index], call));
    }
    if (choices >= 224) {
        settle(self, ranks, choices / 8 % 4);
    } else if (call == 0) {
        settle(self, ranks, BSX_TOPIC_SPLITS);
    } else if (call == 1) {
        settle(self, ranks, BSX_TOPIC_GROUPS);
        settle(self, ranks, BSX_TOPIC_VETOES);
        (void)TRY(bsx_part_coarsen, ranks[0].part, ranks[0].mesh, NULL);
        (void)TRY(bsx_part_coarsen, ranks[1].part, ranks[1].mesh, NULL);
    } else if (call == 2) {
        exchange(self, ranks);
    }
    CHECK(TRY(bsx_mesh_validate, ranks[0].mesh) && TRY(bsx_mesh_validate, ranks[1].mesh));
}

bsx_status distribute(host *self) {
    static const uint32_t cells[] = {0, 1, 2, 3, 4, 5};
    const size_t all = bsx_mesh_kind(self->mesh) == BSX_TRIANGLES ? 2 : 6;
    const size_t first = 1 + next(self) % (all - 1);
    rank ranks[2] = {{0}};
    if (unpack(self, &ranks[0], 0, cells, first) &&
        unpack(self, &ranks[1], 1, cells + first, all - first)) {
        exchange(self, ranks);
        settle(self, ranks, BSX_TOPIC_SPLITS);
        for (int calls = 2 + next(self) % 8; calls > 0; calls--) {
            work_together(self, ranks);
        }
    }
    for (int index = 0; index < 2; index++) {
        free(ranks[index].mesh);
        free(ranks[index].part);
    }
    return BSX_OK;
}
