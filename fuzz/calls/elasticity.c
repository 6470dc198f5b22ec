// Elastic bodies on the host's polygons, or else on its triangles.
#include "host.h"

#include <stdlib.h>

enum { MAX_NODES = 60, MAX_MODES = 3, MAX_ENTRIES = 4 * MAX_NODES * MAX_NODES };

static double unknowns[2 * MAX_NODES * MAX_MODES];

static void take_mesh(host *self, bsx_body_input *input) {
    static bsx_real points[2 * (MAX_VERTICES + 3 * MAX_CELLS)];
    static uint32_t cells[6 * MAX_CELLS], corners[6 * MAX_CELLS];
    bsx_six_nodes nodes = {points, 0, cells, cell_rows(self)};
    bsx_polygons_arrays polygons;
    uint32_t rows;
    if (input->element == BSX_ELEMENT_SIX_NODE) {
        CHECK(TRY(bsx_mesh_six_node_count, self->mesh, &nodes.point_count));
        CHECK(TRY(bsx_mesh_six_nodes, self->mesh, NULL, 0, NULL, NULL, &nodes));
        for (size_t place = 0; place < 6 * nodes.cell_count; place++) {
            corners[place] = cells[place / 6 * 6 + place % 6 / 2 + place % 2 * 3];
        }
        input->points = points;
        input->point_count = nodes.point_count;
        input->corners = corners;
        input->cell_count = nodes.cell_count;
    } else if (TRY(bsx_polygons_get_arrays, self->polygons, &polygons)) {
        input->points = polygons.points;
        input->point_count = polygons.vertex_count;
        input->corners = polygons.corners;
        input->offsets = polygons.offsets;
        input->cell_count = polygons.cell_count;
    } else {
        input->points = bsx_mesh_points(self->mesh, &rows);
        input->point_count = rows;
        input->corners = bsx_mesh_cells(self->mesh, &rows);
        input->cell_count = rows;
    }
}

static bsx_body *next_body(host *self) {
    static const int32_t tags[] = {0};
    static double points[2 * MAX_NODES];
    bsx_body_input input;
    bsx_body_input_defaults(&input, sizeof input);
    const uint8_t choices = next(self);
    input.element = choices % 7;
    input.plane_stress = choices & 8;
    take_mesh(self, &input);
    if (input.point_count > MAX_NODES) {
        return NULL;
    }
    for (size_t place = 0; place < 2 * input.point_count; place++) {
        points[place] = choices >= 224 ? next_or(self, input.points[place]) : input.points[place];
    }
    input.points = points;
    input.edges = (bsx_id_rows){input.corners, 1, 0};
    input.edge_tags = tags;
    input.young = 1;
    input.poisson = 0.25;
    double *constants[] = {&input.young,         &input.poisson, &input.thickness, &input.density,
                           &input.stabilisation, &input.floor,   &input.gamma,     &input.alpha};
    const size_t changed = next(self) % COUNT(constants);
    input.gauss_points = (input.gauss_points + next(self)) % 13;
    *constants[changed] = next_or(self, *constants[changed]);

    bsx_body_limits limits;
    bsx_body *body = NULL;
    size_t size;
    if (TRY(bsx_body_input_limits, &input, &limits, sizeof limits)) {
        uint32_t *pools[] = {&limits.vertices, &limits.cells,   &limits.corners,  &limits.records,
                             &limits.stencil,  &limits.members, &limits.couplings};
        const uint8_t shortage = next(self);
        *pools[shortage % COUNT(pools)] /= shortage < 224 ? 1 : 2;
        CHECK(TRY(bsx_body_arena_size, &limits, &size));
        void *arena = dirty(self, size);
        checked(self, replace(NULL, arena,
                              bsx_body_build(arena, size, &limits, &input, &body, &self->error)));
    }
    return body;
}

static bsx_status add_condition(host *self, bsx_body *body) {
    const uint8_t call = next(self) % 5, choices = next(self);
    bsx_place place = {.kind = 1 + choices % 5, .tag = choices / 128};
    bsx_vector_field field = {0};
    place.node = next_id(self, bsx_body_node_count(body));
    for (int axis = 0; axis < 2; axis++) {
        place.start[axis] = next_or(self, 0);
        place.end[axis] = next_or(self, 2 * axis);
        field.constant[axis] = next_real(self);
    }
    uint32_t node;
    CHECK(!TRY(bsx_body_node_at, body, &place, &node) || node < bsx_body_node_count(body));
    switch (call) {
    case 0:
        return bsx_body_support(body, &place, 3 - choices / 5 % 4, &field, &self->error);
    case 1:
        return bsx_body_add_traction(body, &place, &field, &self->error);
    case 2:
        return bsx_body_add_force(body, &place, &field, &self->error);
    case 3:
        return bsx_body_add_body_force(body, &field, &self->error);
    default:
        return bsx_body_clear_conditions(body, &self->error);
    }
}

static void move(host *self, bsx_body *body) {
    size_t size;
    CHECK(TRY(bsx_motion_arena_size, body, &size));
    void *arena = dirty(self, size);
    bsx_stepping stepping;
    bsx_stepping_defaults(&stepping, sizeof stepping);
    stepping.step = next_or(self, 0.5);
    stepping.alpha = -next_or(self, 0);
    stepping.mass_damping = next_or(self, 0);
    stepping.stiffness_damping = next_or(self, 0);
    bsx_motion *motion;
    if (TRY(bsx_motion_start, arena, size, body, &stepping, unknowns, NULL,
            bsx_body_node_count(body), &motion)) {
        (void)TRY(bsx_motion_step, motion, body);
        checked(self, add_condition(self, body));
        (void)TRY(bsx_motion_step, motion, body);
        CHECK(bsx_motion_time(motion) <= 2 * stepping.step);
        CHECK(bsx_motion_unknowns(motion) != bsx_motion_rates(motion));
    }
    free(arena);
}

static void analyse(host *self, bsx_body *body) {
    // The one value that names no analysis stands for motion.
    const bsx_analysis analysis = 1 + next(self) % 4;
    const size_t modes = next(self) % (MAX_MODES + 1), count = bsx_body_node_count(body);
    double eigenvalues[MAX_MODES];
    size_t size;
    if (!TRY(bsx_body_scratch_size, body, analysis, modes, &size)) {
        move(self, body);
        return;
    }
    void *scratch = dirty(self, size);
    if (analysis == BSX_ANALYSIS_DIRECT) {
        (void)TRY(bsx_body_solve, body, scratch, size, unknowns, count, NULL);
    } else if (analysis == BSX_ANALYSIS_ITERATIVE) {
        const double tolerance = next_or(self, 1e-8);
        (void)TRY(bsx_body_solve_iteratively, body, tolerance, 50, scratch, size, unknowns, count,
                  NULL);
    } else {
        (void)TRY(bsx_body_modes, body, modes, scratch, size, eigenvalues, unknowns, count);
    }
    free(scratch);
}

static void at_rest(void *user, const double *point, bsx_node_state *out) {
    (void)user;
    *out = (bsx_node_state){.displacement = {point[0], 0}};
}

static void inspect(host *self, bsx_body *body) {
    static bsx_node_state states[MAX_NODES];
    static uint32_t offsets[2 * MAX_NODES + 1], columns[MAX_ENTRIES];
    static double values[MAX_ENTRIES];
    const size_t count = bsx_body_node_count(body);
    const bsx_matrix matrix = 1 + next(self) % 2;
    const uint32_t cell = next_id(self, bsx_body_element_count(body));
    bsx_element_matrix element;
    bsx_error_norms norms;
    size_t listed;
    (void)TRY(bsx_body_supports, body, values, next(self), &listed);
    (void)TRY(bsx_body_recover, body, unknowns, count, states);
    (void)TRY(bsx_body_state_at, body, unknowns, count, next_id(self, count), states);
    (void)TRY(bsx_body_state_of_strain, body, bsx_body_loads(body), states);
    (void)TRY(bsx_body_state_of_stress, body, bsx_body_loads(body), states);
    (void)TRY(bsx_body_zigzag, body, unknowns, count, values);
    const uint32_t *starts, *nodes;
    CHECK(TRY(bsx_body_pattern, body, &starts, &nodes));
    CHECK(4 * starts[count] == bsx_body_entry_count(body));
    (void)TRY(bsx_body_error_norms, body, unknowns, count, at_rest, NULL, &norms);
    (void)TRY(bsx_body_element_matrix, body, matrix, cell, &element);
    (void)TRY(bsx_body_assemble, body, matrix, values, MAX_ENTRIES / 4);
    (void)TRY(bsx_body_assemble_csr, body, matrix, offsets, COUNT(offsets), columns, values,
              MAX_ENTRIES);
}

bsx_status solve(host *self) {
    bsx_body *body = next_body(self);
    for (size_t place = 0; place < COUNT(unknowns); place++) {
        unknowns[place] = 0;
    }
    for (int calls = body ? 3 + next(self) % 4 : 0; calls > 0; calls--) {
        const uint8_t call = (next(self) + calls) % 4;
        if (call >= 2) {
            checked(self, add_condition(self, body));
        } else {
            (call == 1 ? analyse : inspect)(self, body);
        }
    }
    free(body);
    return BSX_OK;
}
