// Every call of meniscus.hpp, on small meshes. The one argument is the folder of the test meshes.
#include <meniscus.hpp>

#include <cmath>
#include <cstdlib>
#include <fstream>
#include <iostream>

using namespace meniscus;
using Numbers = std::vector<double>;

#define CHECK(...) require((__VA_ARGS__), __LINE__, #__VA_ARGS__)
#define FAILS(code, ...) require(code_of([&] { __VA_ARGS__; }) == code, __LINE__, #__VA_ARGS__)

static_assert(std::is_nothrow_move_constructible_v<Solver>);
static_assert(!std::is_copy_constructible_v<Solver> && !std::is_copy_constructible_v<State>);
static_assert(!std::is_convertible_v<double (*)(const Vector &, double), VectorField>);

namespace {

const double pi = std::acos(-1.0);

void require(bool holds, int line, const char *claim) {
    if (holds) return;
    std::cerr << "Line " << line << ": " << claim << "\nLast error: " << mns_last_error() << '\n';
    std::exit(1);
}

template <class Call> int32_t code_of(Call call) try {
    return call(), MNS_OK;
} catch (const Error &error) {
    return error.code();
}

bool near(double a, double b, double tolerance = 1e-8) { return std::abs(a - b) <= tolerance; }

Solver drop(Geometry geometry = Geometry::planar, double cell_size = 0.4) {
    return Solver(Mesh::drop(geometry, 1, pi / 2, cell_size), geometry);
}

Vector stir(const Vector &point, double) { return {point[1], 0}; }

/// The unit square, between a wall below and a lid above.
Solver channel() {
    Outline outline;
    outline.add_polygon("wall", {0, 0, 1, 0});
    outline.add_polygon("right", {1, 0, 1, 1});
    outline.add_curve("lid", {1, 1, 0.5, 1, 0, 1});
    outline.add_polygon("left", {0, 1, 0, 0});
    Solver solver(Mesh::from_outline(outline, 0.5), Geometry::planar);
    solver.set_boundary("left", BoundaryKind::inflow);
    solver.set_boundary("right", BoundaryKind::inflow);
    solver.set_boundary("lid", BoundaryKind::wall);
    return solver;
}

void meshes(const std::string &folder) {
    CHECK(version() == mns_version());
    Mesh triangle(2, {0, 0, 2, 0, 0, 1}, 3, {0, 1, 2});
    triangle.add_boundary("côté", {0, 1, 1, 2, 2, 0});
    CHECK(near(triangle.get("volume"), 1));
    CHECK(triangle.boundary_names() == std::vector<std::string>{"côté"});
    CHECK(Mesh::read(folder + "/clean.msh").get("dim") == 2);
    FAILS(MNS_ERR_IO, Mesh::read("absent.msh"));
    FAILS(MNS_ERR_ARGUMENT, Mesh(2, {0, 0, 2, 0, 0}, 3, {0, 1, 2}));
    FAILS(MNS_ERR_ARGUMENT, Mesh(0, {}, 0, {}));
    FAILS(MNS_ERR_ARGUMENT, triangle.get(std::string("dim\0x", 5)));
}

void dry_walls_and_fields(const std::string &folder) {
    Outline outline;
    outline.add_polygon("wall", {0, 0, 1, 0});
    outline.add_polygon("surface", {1, 0, 0, 1});
    outline.add_polygon("axis", {0, 1, 0, 0});
    outline.add_dry_polygon("wall", {1, 0, 1.2, 0});
    outline.add_dry_curve("wall", {1.2, 0, 1.2, -1});
    Solver solver(Mesh::from_outline(outline, 0.25), Geometry::planar);
    solver.set_boundary_field("wall", "contact_angle", [](const Vector &, double) { return 0.3; });
    solver.solve();
    CHECK(near(solver.query_contact_line("wall", "position").at(0), 1.2));

    Mesh mesh = Mesh::drop(Geometry::three_d, 1, 1, 0.5);
    mesh.read_wall("wall", folder + "/floor.stl");
    FAILS(MNS_ERR_MESH, mesh.read_wall("wall", folder + "/clean.msh"));
}

void couette_flow_and_tracers() {
    Solver solver = channel();
    solver.set_boundary_velocity("left", stir);
    solver.set_boundary_velocity("lid", stir);
    solver.set_boundary_velocity("right", stir);
    solver.solve();
    const Samples found = solver.sample("velocity", {0.5, 0.25, 3, 3});
    CHECK(near(found.values.at(0), 0.25) && found.inside == std::vector<bool>{true, false});
    CHECK(solver.sample("pressure", {0.5, 0.25}).values.size() == 1);
    CHECK(near(solver.get_boundary_value("right", "flow_rate"), 0.5));
    CHECK(solver.query_mesh("velocity").size() == 2 * solver.get("nodes"));
    CHECK(solver.query_cells().size() == 6 * solver.get("cells"));

    solver.add_tracers({0.1, 0.5}, 7);
    solver.advect_tracers(1);
    CHECK(near(solver.query_tracers("position").at(0), 0.6, 1e-6));
    CHECK(solver.query_tracers("group") == Numbers{7});
    solver.clear_tracers();
    CHECK(solver.query_tracers("position").empty());
}

void surface_loads() {
    Solver solver = drop();
    solver.solve();
    const double laplace = solver.get("mean_pressure");
    solver.set_tension([](const Vector &, double) { return 2.0; });
    solver.set_surface_pressure([](const Batch &all) { std::fill_n(all.values, all.count, 3); });
    while (!solver.step()) {}
    CHECK(near(solver.get("mean_pressure"), 2 * laplace + 3, 1e-6));

    Solver pushed = drop(), tilted = drop();
    pushed.set_potential([](const Vector &point, double) { return -0.5 * point[0]; });
    tilted.set_gravity({0.5, 0});
    pushed.solve();
    tilted.solve();
    CHECK(near(pushed.get("centroid_x"), tilted.get("centroid_x")));
    CHECK(tilted.estimate_error("centroid_x") > 0);
    FAILS(MNS_ERR_ARGUMENT, tilted.set_gravity({0, 0, -1}));

    pushed.set_potential(nullptr);
    pushed.set_traction([](const Vector &, double) { return Vector{-0.1, 0}; });
    pushed.solve();
    CHECK(pushed.get("centroid_x") < -0.01);
}

void wetting_and_folds() {
    Solver solver = drop(Geometry::axisymmetric);
    solver.set_boundary_value("wall", "contact_angle", 1.2);
    solver.solve();
    CHECK(near(solver.query_contact_line("wall", "angle").at(0), 1.2, 0.02));
    const double radius = solver.query_contact_line("wall", "position").at(0);
    solver.unset_boundary_value("wall", "contact_angle");
    solver.set_gravity({0, -1});
    solver.solve();
    CHECK(near(solver.query_contact_line("wall", "position").at(0), radius));

    Solver hanging = drop();
    hanging.set_gravity({0, 1});
    CHECK(hanging.follow(5) && near(hanging.get("load"), 3.209133, 0.02));
    hanging.set("load", 5);
    FAILS(MNS_ERR_NO_CONVERGENCE, hanging.solve());
}

void motion_and_files() {
    Solver solver = drop();
    const auto rates = solver.growth_rates(2);
    CHECK(rates.size() == 2 && rates[0].real() < 0 && rates[1].real() < rates[0].real());
    CHECK(solver.query_mode(1, "displacement").size() == solver.query_surface("curvature").size());

    Series series;
    solver.set("inertia", 1);
    solver.set_initial_velocity([](const Vector &point, double) { return Vector{0.1 * point[1]}; });
    solver.set_progress([&](const State &view) { return series.add(view), false; });
    solver.time_step(0.01);
    solver.advance(0.02);
    CHECK(solver.get("time") == 0.02 && solver.get("centroid_x") > 1e-4);
    series.write("run.pvd");
    CHECK(std::ifstream("run.pvd").good());

    solver.write("drop.svg");
    std::ifstream file("drop.svg");
    CHECK(solver.picture() == std::string(std::istreambuf_iterator<char>(file), {}));
    solver.save("drop.checkpoint");
    CHECK(Solver::load("drop.checkpoint").query_mesh("position") == solver.query_mesh("position"));
}

void three_dimensions() {
    Solver solver = drop(Geometry::three_d, 0.8);
    solver.set_potential([](const Vector &point, double) { return point[2]; });
    solver.solve();
    CHECK(solver.get("centroid_z") > 0.35 && solver.get("centroid_z") < 0.372);
    CHECK(solver.query_surface("normal").size() == 3 * solver.query_surface("curvature").size());
    CHECK(!solver.query_surface_facets().empty() && solver.query_surface_facets().size() % 6 == 0);
}

/// Not a std::exception, so only a faithful rethrow brings it back.
struct Trouble {
    int number;
};

int trouble_in(Solver &solver) try {
    return solver.solve(), 0;
} catch (const Trouble &trouble) {
    return trouble.number;
}

void callbacks() {
    Solver solver = drop();
    solver.set_force([](const Batch &) { throw Trouble{1}; });
    CHECK(trouble_in(solver) == 1);
    solver.set_force(stir);
    solver.set_log([](const std::string &) { throw Trouble{2}; });
    CHECK(trouble_in(solver) == 2);
    solver.set_log(nullptr);
    solver.set_progress([](const State &) -> bool { throw Trouble{3}; });
    CHECK(trouble_in(solver) == 3);
    solver.set_progress([](const State &) { return true; });
    FAILS(MNS_ERR_CANCELLED, solver.solve());
    solver.set_progress([&](const State &) { return solver.set_progress(nullptr), false; });
    FAILS(MNS_ERR_STATE, solver.solve());
    solver.set_progress(nullptr);

    int calls = 0, lines = 0;
    solver.set_log([&](const std::string &line) { lines += !line.empty(); });
    solver.set_force([&](const Batch &batch) {
        if (++calls == 3) throw Retry{};
        std::fill_n(batch.values, batch.count * batch.dim, 0.2);
    });
    Solver moved = std::move(solver);
    moved.solve();
    CHECK(calls > 3 && lines > 0 && moved.get("converged") == 1);
    FAILS(MNS_ERR_ARGUMENT, solver.solve());
    FAILS(MNS_ERR_ARGUMENT, solver.set_force(stir));
}

void doubtful_results() {
    Solver solver = drop();
    solver.set_force(stir);
    solver.solve();
    CHECK(solver.warnings().empty());
    solver.save("stirred.checkpoint");

    Solver loaded = Solver::load("stirred.checkpoint");
    loaded.set("hold_volume", 0);
    loaded.set("pressure_offset", 0.8);
    loaded.set("target_volume", 1.5);
    std::vector<std::string> seen;
    loaded.set_progress([&](const State &view) { return seen = view.warnings(), false; });
    loaded.solve();
    const std::vector<std::string> texts = loaded.warnings();
    CHECK(texts.size() == 2 && seen == texts);
    const std::string both = texts[0] + texts[1];
    CHECK(both.find("force callback") != both.npos && both.find("ignored") != both.npos);
    CHECK(both.find('\0') == both.npos);
}

/// An arc past the half circle is stable at a given volume, but not at a given pressure.
void order_and_stability() {
    Solver solver(Mesh::drop(Geometry::planar, 1, 2, 0.4), Geometry::planar);
    solver.set("order", 4);
    solver.set("check_stability", 1);
    FAILS(MNS_ERR_STATE, solver.get("stable"));
    solver.solve();
    CHECK(near(solver.get("mean_pressure"), std::sin(2.0)) && solver.get("stable") == 1);
    solver.set("hold_volume", 0);
    solver.set("pressure_offset", std::sin(2.0));
    solver.solve();
    CHECK(solver.get("stable") == 0 && solver.warnings().at(0).find("unstable") != std::string::npos);
}

} // namespace

int main(int, char **argv) {
    meshes(argv[1]);
    dry_walls_and_fields(argv[1]);
    couette_flow_and_tracers();
    surface_loads();
    wetting_and_folds();
    motion_and_files();
    three_dimensions();
    callbacks();
    doubtful_results();
    order_and_stability();
}
