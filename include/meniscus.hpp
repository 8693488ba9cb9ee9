// meniscus for C++17. MIT OR Apache-2.0.
//
// mns_solver_set_force is Solver::set_force, and so on: meniscus.h documents each call and key.
// Arrays are flat, with vectors interleaved (x0 y0 x1 y1 ...), and indices start at 0.
// A failed call throws Error. An exception thrown in a callback ends the running call, and is
// rethrown from it.

#ifndef MENISCUS_HPP
#define MENISCUS_HPP

#include "meniscus.h"

#include <algorithm>
#include <array>
#include <complex>
#include <exception>
#include <functional>
#include <map>
#include <memory>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

namespace meniscus {

enum class Geometry : int32_t {
    planar = MNS_PLANAR,
    axisymmetric = MNS_AXISYMMETRIC,
    three_d = MNS_3D,
};

enum class BoundaryKind : int32_t {
    wall = MNS_WALL,
    free_surface = MNS_FREE_SURFACE,
    symmetry = MNS_SYMMETRY,
    inflow = MNS_INFLOW,
    outflow = MNS_OUTFLOW,
};

/// A failed call. code() is one of MNS_ERR_*.
class Error : public std::runtime_error {
public:
    Error(int32_t code, const std::string &message) : std::runtime_error(message), code_(code) {}
    int32_t code() const noexcept { return code_; }

private:
    int32_t code_;
};

/// Thrown by a field callback that has no value at some point: the solver tries a shorter step.
struct Retry {};

/// A point or a vector. In 2D the last component is 0 in points, and ignored in results.
using Vector = std::array<double, 3>;

/// The points at which a field is wanted, and room for 1 or dim values at each.
struct Batch {
    size_t count, dim;
    const double *points;
    double time;
    double *values;
};

/// What State::sample finds. Outside the liquid, values are 0.
struct Samples {
    std::vector<double> values;
    std::vector<bool> inside;
};

inline std::string version() { return mns_version(); }

namespace detail {

template <class T> using Owned = std::unique_ptr<T, void (*)(T *)>;

inline void check(int32_t code) {
    if (code != MNS_OK) throw Error(code, mns_last_error());
}

/// Calls a function whose last argument is its one output.
template <class T, class Function, class... Arguments>
T result(Function function, Arguments... arguments) {
    T value{};
    check(function(arguments..., &value));
    return value;
}

/// Calls a function that ends in (capacity, buffer, length).
template <class Buffer, class Function, class... Arguments>
Buffer query(Function function, Arguments... arguments) {
    int64_t length = result<int64_t>(function, arguments..., 0, nullptr);
    Buffer buffer(static_cast<size_t>(length), 0);
    check(function(arguments..., length, buffer.data(), &length));
    if constexpr (std::is_same_v<Buffer, std::string>) buffer.pop_back();
    return buffer;
}

inline const char *text(const std::string &string) {
    if (string.find('\0') == std::string::npos) return string.c_str();
    throw Error(MNS_ERR_ARGUMENT, "A name or path holds a NUL character. Remove it.");
}

/// The number of items in a flat array.
template <class T, class Width>
int64_t count(const std::vector<T> &array, Width width, const std::string &name) {
    const auto size = static_cast<int64_t>(array.size()), each = static_cast<int64_t>(width);
    if (each > 0 && size % each == 0) return size / each;
    throw Error(MNS_ERR_ARGUMENT, "`" + name + "` holds " + std::to_string(size) +
                " numbers, but needs " + std::to_string(each) + " for each item.");
}

template <class F> bool is_empty(const F &) { return false; }
template <class F> bool is_empty(F *pointer) { return !pointer; }
template <class F> bool is_empty(const std::function<F> &function) { return !function; }

/// Made from `Value(const Vector &point, double time)`, from `void(const Batch &)`, or from
/// nullptr, which removes a field.
template <class Value> struct Field {
    std::function<void(const Batch &)> fill;

    Field(std::nullptr_t) {}

    template <class F, std::enable_if_t<std::is_invocable_v<F &, const Batch &>, int> = 0>
    Field(F batched) : fill(std::move(batched)) {
        static_assert(std::is_void_v<std::invoke_result_t<F &, const Batch &>>,
                      "A batched field returns nothing. To refuse, throw Retry or any exception.");
    }

    template <class F,
              std::enable_if_t<std::is_invocable_r_v<Value, F &, const Vector &, double>, int> = 0>
    Field(F pointwise) {
        if (is_empty(pointwise)) return;
        fill = [at = std::move(pointwise)](const Batch &batch) mutable {
            for (size_t i = 0; i < batch.count; i++) {
                Vector point{};
                std::copy_n(batch.points + i * batch.dim, batch.dim, point.begin());
                const Value value = at(std::as_const(point), batch.time);
                if constexpr (std::is_same_v<Value, double>) batch.values[i] = value;
                else std::copy_n(value.begin(), batch.dim, batch.values + i * batch.dim);
            }
        };
    }
};

} // namespace detail

using ScalarField = detail::Field<double>;
using VectorField = detail::Field<Vector>;

/// The border of a plane region, in named parts that join end to end into closed loops.
class Outline {
public:
    Outline() : handle_(detail::result<mns_outline *>(mns_outline_create), mns_outline_destroy) {}

    void add_polygon(const std::string &name, const std::vector<double> &points) {
        detail::check(mns_outline_add_polygon(handle_.get(), detail::text(name),
                                              detail::count(points, 2, "points"), points.data()));
    }
    void add_curve(const std::string &name, const std::vector<double> &points) {
        detail::check(mns_outline_add_curve(handle_.get(), detail::text(name),
                                            detail::count(points, 2, "points"), points.data()));
    }
    void add_dry_polygon(const std::string &name, const std::vector<double> &points) {
        const int64_t count = detail::count(points, 2, "points");
        detail::check(
            mns_outline_add_dry_polygon(handle_.get(), detail::text(name), count, points.data()));
    }
    void add_dry_curve(const std::string &name, const std::vector<double> &points) {
        const int64_t count = detail::count(points, 2, "points");
        detail::check(
            mns_outline_add_dry_curve(handle_.get(), detail::text(name), count, points.data()));
    }

private:
    friend class Mesh;
    detail::Owned<mns_outline> handle_;
};

/// The liquid's starting shape, as triangles or tetrahedra with named boundaries.
class Mesh {
public:
    Mesh(int32_t dim, const std::vector<double> &coordinates, int32_t nodes_per_cell,
         const std::vector<int64_t> &cells)
        : Mesh(detail::result<mns_mesh *>(
              mns_mesh_create, dim, detail::count(coordinates, dim, "coordinates"),
              coordinates.data(), detail::count(cells, nodes_per_cell, "cells"), nodes_per_cell,
              cells.data())) {}

    static Mesh drop(Geometry geometry, double base_radius, double contact_angle, double cell_size,
                     double contact_cell_size = 0) {
        return Mesh(detail::result<mns_mesh *>(mns_mesh_create_drop, static_cast<int32_t>(geometry),
                                               base_radius, contact_angle, cell_size,
                                               contact_cell_size));
    }
    static Mesh from_outline(const Outline &outline, double cell_size,
                             double corner_cell_size = 0) {
        return Mesh(detail::result<mns_mesh *>(mns_mesh_from_outline, outline.handle_.get(),
                                               cell_size, corner_cell_size));
    }
    static Mesh read(const std::string &path) {
        return Mesh(detail::result<mns_mesh *>(mns_mesh_read, detail::text(path)));
    }

    void add_boundary(const std::string &name, const std::vector<int64_t> &facets) {
        const int64_t count = detail::count(facets, get("dim"), "facets");
        detail::check(
            mns_mesh_add_boundary(handle_.get(), detail::text(name), count, facets.data()));
    }
    void read_wall(const std::string &boundary, const std::string &path) {
        detail::check(mns_mesh_read_wall(handle_.get(), detail::text(boundary), detail::text(path)));
    }
    double get(const std::string &key) const {
        return detail::result<double>(mns_mesh_get, handle_.get(), detail::text(key));
    }
    std::vector<std::string> boundary_names() const {
        std::vector<std::string> names;
        for (int64_t i = 0; i < static_cast<int64_t>(get("boundaries")); i++)
            names.push_back(detail::query<std::string>(mns_mesh_boundary_name, handle_.get(), i));
        return names;
    }

private:
    friend class Solver;
    explicit Mesh(mns_mesh *handle) : handle_(handle, mns_mesh_destroy) {}
    detail::Owned<mns_mesh> handle_;
};

/// All that can be read from a solver. A progress callback gets one, until it returns.
class State {
public:
    double get(const std::string &key) const {
        return detail::result<double>(mns_solver_get, handle_.get(), detail::text(key));
    }
    size_t dim() const { return static_cast<size_t>(get("dim")); }
    double get_boundary_value(const std::string &boundary, const std::string &key) const {
        return detail::result<double>(mns_solver_get_boundary_value, handle_.get(),
                                      detail::text(boundary), detail::text(key));
    }
    /// The reasons to doubt the last call that computed. Nothing prints them.
    std::vector<std::string> warnings() const {
        std::vector<std::string> texts;
        for (int64_t i = 0; i < static_cast<int64_t>(get("warnings")); i++)
            texts.push_back(detail::query<std::string>(mns_solver_warning, handle_.get(), i));
        return texts;
    }
    std::vector<double> query_surface(const std::string &field) const {
        return numbers(mns_solver_query_surface, detail::text(field));
    }
    std::vector<int64_t> query_surface_facets() const {
        return detail::query<std::vector<int64_t>>(mns_solver_query_surface_facets, handle_.get());
    }
    std::vector<double> query_mesh(const std::string &field) const {
        return numbers(mns_solver_query_mesh, detail::text(field));
    }
    std::vector<int64_t> query_cells() const {
        return detail::query<std::vector<int64_t>>(mns_solver_query_cells, handle_.get());
    }
    std::vector<double> query_contact_line(const std::string &boundary,
                                           const std::string &field) const {
        return numbers(mns_solver_query_contact_line, detail::text(boundary), detail::text(field));
    }
    std::vector<double> query_mode(int32_t index, const std::string &field) const {
        return numbers(mns_solver_query_mode, index, detail::text(field));
    }
    std::vector<double> query_tracers(const std::string &field) const {
        return numbers(mns_solver_query_tracers, detail::text(field));
    }
    Samples sample(const std::string &field, const std::vector<double> &points) const {
        const int64_t count = detail::count(points, dim(), "points");
        std::vector<double> values(points.size());
        std::vector<int32_t> inside(static_cast<size_t>(count));
        detail::check(mns_solver_sample(handle_.get(), detail::text(field), count, points.data(),
                                        values.data(), inside.data()));
        if (field != "velocity") values.resize(inside.size());
        return {std::move(values), std::vector<bool>(inside.begin(), inside.end())};
    }
    std::string picture() const {
        return detail::query<std::string>(mns_solver_picture, handle_.get());
    }
    void write(const std::string &path) const {
        detail::check(mns_solver_write(handle_.get(), detail::text(path)));
    }
    void save(const std::string &path) const {
        detail::check(mns_solver_save(handle_.get(), detail::text(path)));
    }

private:
    friend class Series;
    friend class Solver;
    State(mns_solver *handle, void (*release)(mns_solver *)) : handle_(handle, release) {}
    State(State &&) = default;
    State &operator=(State &&) = default;

    template <class Function, class... Arguments>
    std::vector<double> numbers(Function function, Arguments... arguments) const {
        return detail::query<std::vector<double>>(function, handle_.get(), arguments...);
    }

    detail::Owned<mns_solver> handle_;
};

/// A liquid with its settings, callbacks and present state. It keeps copies of its callbacks.
class Solver : public State {
public:
    Solver(const Mesh &mesh, Geometry geometry)
        : Solver(detail::result<mns_solver *>(mns_solver_create, mesh.handle_.get(),
                                              static_cast<int32_t>(geometry))) {}

    static Solver load(const std::string &path) {
        return Solver(detail::result<mns_solver *>(mns_solver_load, detail::text(path)));
    }

    void set(const std::string &key, double value) {
        run(mns_solver_set, detail::text(key), value);
    }
    void set_boundary(const std::string &boundary, BoundaryKind kind) {
        run(mns_solver_set_boundary, detail::text(boundary), static_cast<int32_t>(kind));
    }
    void set_boundary_value(const std::string &boundary, const std::string &key, double value) {
        run(mns_solver_set_boundary_value, detail::text(boundary), detail::text(key), value);
    }
    void unset_boundary_value(const std::string &boundary, const std::string &key) {
        run(mns_solver_unset_boundary_value, detail::text(boundary), detail::text(key));
    }
    void set_gravity(const std::vector<double> &gravity) {
        if (gravity.size() != dim())
            throw Error(MNS_ERR_ARGUMENT, "`gravity` holds " + std::to_string(gravity.size()) +
                        " numbers, but needs " + std::to_string(dim()) + ".");
        run(mns_solver_set_gravity, gravity.data());
    }

    void set_force(VectorField force) { set_field("force", force, mns_solver_set_force); }
    void set_potential(ScalarField potential) {
        set_field("potential", potential, mns_solver_set_potential);
    }
    void set_tension(ScalarField tension) { set_field("tension", tension, mns_solver_set_tension); }
    void set_surface_pressure(ScalarField pressure) {
        set_field("pressure", pressure, mns_solver_set_surface_pressure);
    }
    void set_traction(VectorField traction) {
        set_field("traction", traction, mns_solver_set_traction);
    }
    void set_boundary_velocity(const std::string &boundary, VectorField velocity) {
        set_field("velocity of " + boundary, velocity, mns_solver_set_boundary_velocity,
                  detail::text(boundary));
    }
    void set_boundary_field(const std::string &boundary, const std::string &key, ScalarField field) {
        set_field(key + " on " + boundary, field, mns_solver_set_boundary_field,
                  detail::text(boundary), detail::text(key));
    }
    void set_initial_velocity(VectorField velocity) {
        set_field("start", velocity, mns_solver_set_initial_velocity);
        host_->callbacks.erase("start");
    }
    void set_log(std::function<void(const std::string &line)> log) {
        install("log", std::move(log), on_log, mns_solver_set_log);
    }
    /// The callback returns true to cancel, which throws an Error with MNS_ERR_CANCELLED.
    void set_progress(std::function<bool(const State &view)> progress) {
        install("progress", std::move(progress), on_progress, mns_solver_set_progress);
    }

    /// Returns whether the stationary state is reached.
    bool step() { return run_for<int32_t>(mns_solver_step) != 0; }
    void solve() { run(mns_solver_solve); }
    /// Returns whether it stopped on a fold.
    bool follow(double end_load) { return run_for<int32_t>(mns_solver_follow, end_load) != 0; }
    void advance(double end_time) { run(mns_solver_advance, end_time); }
    void time_step(double duration) { run(mns_solver_time_step, duration); }
    std::vector<std::complex<double>> growth_rates(int32_t count) {
        std::vector<double> real(static_cast<size_t>(count > 0 ? count : 0)), imag(real.size());
        run(mns_solver_growth_rates, count, real.data(), imag.data());
        std::vector<std::complex<double>> rates;
        for (size_t i = 0; i < real.size(); i++) rates.emplace_back(real[i], imag[i]);
        return rates;
    }
    double estimate_error(const std::string &key) {
        return run_for<double>(mns_solver_estimate_error, detail::text(key));
    }

    void add_tracers(const std::vector<double> &points, int32_t group = 0) {
        run(mns_solver_add_tracers, detail::count(points, dim(), "points"), points.data(), group);
    }
    void clear_tracers() { run(mns_solver_clear_tracers); }
    void advect_tracers(double duration) { run(mns_solver_advect_tracers, duration); }

private:
    /// On the heap, so that the library's pointers into it outlive a move of the solver.
    struct Host {
        std::map<std::string, std::shared_ptr<void>> callbacks;
        std::exception_ptr thrown;
    };

    template <class Signature> struct Callback {
        std::function<Signature> function;
        Host &host;
        size_t dim;

        /// No exception may unwind through the library, so it waits in `host`; -1 stops the call.
        template <class Body> int32_t guard(Body body) const noexcept {
            if (host.thrown) return -1;
            try {
                return body();
            } catch (...) {
                host.thrown = std::current_exception();
                return -1;
            }
        }
    };

    explicit Solver(mns_solver *handle)
        : State(handle, mns_solver_destroy), host_(std::make_unique<Host>()) {}

    static int32_t on_field(int64_t count, const double *points, double time, double *values,
                            void *user) {
        const auto &field = *static_cast<Callback<void(const Batch &)> *>(user);
        return field.guard([&] {
            try {
                field.function({static_cast<size_t>(count), field.dim, points, time, values});
                return 0;
            } catch (const Retry &) {
                return 1;
            }
        });
    }
    static void on_log(const char *line, void *user) {
        const auto &log = *static_cast<Callback<void(const std::string &)> *>(user);
        log.guard([&] { return log.function(line), 0; });
    }
    static int32_t on_progress(const mns_solver *view, void *user) {
        const auto &progress = *static_cast<Callback<bool(const State &)> *>(user);
        const State borrowed(const_cast<mns_solver *>(view), [](mns_solver *) {});
        return progress.guard([&] { return progress.function(borrowed) ? 1 : 0; });
    }

    template <class Function, class... Arguments>
    void run(Function function, Arguments... arguments) {
        const int32_t code = function(handle_.get(), arguments...);
        if (host_ && host_->thrown) std::rethrow_exception(std::exchange(host_->thrown, nullptr));
        detail::check(code);
    }
    template <class T, class Function, class... Arguments>
    T run_for(Function function, Arguments... arguments) {
        T value{};
        run(function, arguments..., &value);
        return value;
    }

    /// The old callback is dropped only once the library has let go of it.
    template <class Signature, class Entry, class Setter, class... Arguments>
    void install(const std::string &slot, std::function<Signature> function, Entry *entry,
                 Setter setter, Arguments... arguments) {
        const size_t dimension = dim(); // Throws if the solver is busy or moved from.
        auto &kept = host_->callbacks[slot];
        auto callback = std::make_shared<Callback<Signature>>(
            Callback<Signature>{std::move(function), *host_, dimension});
        run(setter, arguments..., callback->function ? entry : nullptr, callback.get());
        kept = std::move(callback);
    }
    template <class Value, class Setter, class... Arguments>
    void set_field(const std::string &slot, detail::Field<Value> &field, Setter setter,
                   Arguments... arguments) {
        install(slot, std::move(field.fill), on_field, setter, arguments...);
    }

    std::unique_ptr<Host> host_;
};

/// The frames of a run, kept in memory until they are written.
class Series {
public:
    Series() : handle_(detail::result<mns_series *>(mns_series_create), mns_series_destroy) {}

    void add(const State &state) {
        detail::check(mns_series_add(handle_.get(), state.handle_.get()));
    }
    void write(const std::string &path) const {
        detail::check(mns_series_write(handle_.get(), detail::text(path)));
    }

private:
    detail::Owned<mns_series> handle_;
};

} // namespace meniscus

#endif // MENISCUS_HPP
