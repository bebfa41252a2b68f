// splitcut for C++17: splitcut.h with RAII and exceptions. That header says what each call means.
#ifndef SPLITCUT_HPP
#define SPLITCUT_HPP

#include <algorithm>
#include <exception>
#include <functional>
#include <locale>
#include <map>
#include <memory>
#include <sstream>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "splitcut.h"

namespace splitcut {

// What a failed call throws.
class Error : public std::runtime_error {
public:
    Error(int code, const std::string &message) : std::runtime_error(message), code_(code) {}

    // One of splitcut_code.
    int code() const noexcept { return code_; }

private:
    int code_;
};

// Turns the code of any function of splitcut.h into an exception.
inline void check(int code) {
    if (code != SPLITCUT_OK) throw Error(code, splitcut_last_error());
}

namespace detail {

template <class T> using Handle = std::unique_ptr<T, void (*)(T *)>;

// Calls a function whose last argument receives a new handle.
template <class T, class Function, class... Arguments>
Handle<T> make(void (*release)(T *), Function function, Arguments... arguments) {
    T *handle = nullptr;
    check(function(arguments..., &handle));
    return {handle, release};
}

struct Host;

} // namespace detail

// Settings by name, and callbacks. If a callback throws, the search ends and the exception reaches the caller.
class Options {
public:
    std::function<void(int level, const char *message)> log;
    std::function<bool()> interrupt;

    Options &set(const std::string &name, const std::string &value) {
        check(splitcut_options_set(make().get(), name.c_str(), value.c_str()));
        values_[name] = value;
        return *this;
    }

    // Passes these options to `call` as a const splitcut_options *, and returns its result. The pointer is valid only
    // during the call.
    template <class Call> auto with(Call call) const {
        struct Context {
            const Options &options;
            std::exception_ptr thrown;
        } context{*this, nullptr};
        const auto on_log = [](void *pointer, int level, const char *message) {
            auto &[options, thrown] = *static_cast<Context *>(pointer);
            try {
                if (!thrown && options.log) options.log(level, message);
            } catch (...) {
                thrown = std::current_exception();
            }
        };
        const auto on_interrupt = [](void *pointer) -> int {
            auto &[options, thrown] = *static_cast<Context *>(pointer);
            try {
                return thrown || (options.interrupt && options.interrupt());
            } catch (...) {
                thrown = std::current_exception();
                return 1;
            }
        };
        const auto handle = make();
        check(splitcut_options_set_log(handle.get(), on_log, &context));
        check(splitcut_options_set_interrupt(handle.get(), on_interrupt, &context));
        auto result = call(static_cast<const splitcut_options *>(handle.get()));
        if (context.thrown) std::rethrow_exception(context.thrown);
        return result;
    }

private:
    friend struct detail::Host;

    detail::Handle<splitcut_options> make() const {
        auto handle = detail::make(splitcut_options_free, splitcut_options_new);
        for (const auto &[name, value] : values_) check(splitcut_options_set(handle.get(), name.c_str(), value.c_str()));
        return handle;
    }

    std::map<std::string, std::string> values_;
};

namespace detail {

// What the headers for the hosts share.
struct Host {
    // `options`, with the host's feasibility tolerance unless the user has set one.
    static Options with_tolerance(Options options, double tolerance) {
        constexpr double largest = 0.1;
        std::ostringstream text;
        text.imbue(std::locale::classic());
        text.precision(17);
        text << std::min(tolerance, largest);
        options.values_.emplace("feasibility_tolerance", text.str());
        return options;
    }
};

} // namespace detail

// The non-zeros of a vector, by increasing column.
struct Vector {
    std::vector<int> indices;
    std::vector<double> values;
};

// alpha x >= beta, which holds where pi x <= pi0 and where pi x >= pi0 + 1.
struct Cut {
    Vector alpha;
    double beta;
    Vector pi;
    double pi0;
    bool assumes_bound;
};

namespace detail {

inline Vector copy(const splitcut_vector &vector) {
    return {{vector.indices, vector.indices + vector.length}, {vector.values, vector.values + vector.length}};
}

inline std::vector<Cut> copy(const splitcut_cuts *cuts) {
    std::vector<Cut> copies;
    for (int index = 0; index < splitcut_cuts_count(cuts); ++index) {
        const splitcut_cut *cut = nullptr;
        check(splitcut_cuts_get(cuts, index, &cut));
        copies.push_back({copy(cut->alpha), cut->beta, copy(cut->pi), cut->pi0, cut->assumes_bound != 0});
    }
    return copies;
}

} // namespace detail

// The result of `strengthen`. A bound or a percentage that does not exist is NaN.
class Result {
public:
    std::string status() const { return summary().status; }
    double lp_bound() const { return summary().lp_bound; }
    double bound() const { return summary().bound; }
    double seconds() const { return summary().seconds; }
    double gap_closed(double optimum) const { return splitcut_result_gap_closed(get(), optimum); }
    std::vector<Cut> cuts() const { return detail::copy(summary().cuts); }
    std::string json() const { return summary().json; }

    void write_model(const std::string &path, const Options &options = {}) const {
        check(options.with([&](auto raw) { return splitcut_result_write_model(get(), path.c_str(), raw); }));
    }

    void write_certificate(const std::string &path) const {
        check(splitcut_result_write_certificate(get(), path.c_str()));
    }

    const splitcut_result *get() const noexcept { return handle_.get(); }

private:
    friend class Problem;

    explicit Result(detail::Handle<splitcut_result> handle) : handle_(std::move(handle)) {}

    const splitcut_summary &summary() const {
        const splitcut_summary *fields = nullptr;
        check(splitcut_result_summary(get(), &fields));
        return *fields;
    }

    detail::Handle<splitcut_result> handle_;
};

// HiGHS's own options by name, such as {{"time_limit", "60"}, {"mip_rel_gap", "0.01"}}.
using HighsSettings = std::map<std::string, std::string>;

// A finished solve. A value that is unknown or infinite is NaN.
struct Report {
    std::string status;
    double root_bound;
    double dual_bound;
    double objective;
    // The best solution, with a value for each column. It is empty if none was found.
    std::vector<double> solution;
    long long nodes;
    long long cuts_applied;
    double seconds;
    std::string json;
};

// A mixed-integer linear program. Several threads may use one at once.
class Problem {
public:
    explicit Problem(const splitcut_arrays &arrays)
        : handle_(detail::make(splitcut_problem_free, splitcut_problem_new, &arrays)) {}

    static Problem read(const std::string &path, const Options &options = {}, double capacity = 0) {
        return Problem(options.with([&](auto raw) {
            return detail::make(splitcut_problem_free, splitcut_problem_read, path.c_str(), capacity, raw);
        }));
    }

    int columns() const noexcept { return splitcut_problem_columns(get()); }

    std::vector<Cut> separate(const std::vector<double> &point, const Options &options = {}) const {
        const int length = static_cast<int>(point.size());
        const auto cuts = options.with([&](auto raw) {
            return detail::make(splitcut_cuts_free, splitcut_separate, get(), length, point.data(), raw);
        });
        return detail::copy(cuts.get());
    }

    Result strengthen(const Options &options = {}) const {
        return Result(
            options.with([&](auto raw) { return detail::make(splitcut_result_free, splitcut_strengthen, get(), raw); }));
    }

    Result strengthen_root(int model_rows, const Options &options = {}) const {
        return Result(options.with([&](auto raw) {
            return detail::make(splitcut_result_free, splitcut_strengthen_root, get(), model_rows, raw);
        }));
    }

    // Solves the problem in the HiGHS that is part of splitcut. `start` is empty, or a starting solution with a value for
    // each column.
    Report solve(const HighsSettings &settings = {}, const Options &options = {},
                 const std::vector<double> &start = {}) const {
        if (!start.empty() && start.size() != static_cast<std::size_t>(columns()))
            throw Error(SPLITCUT_ERROR_INPUT, "the start has " + std::to_string(start.size()) +
                                                  " values, but the problem has " + std::to_string(columns()) + " columns");
        std::vector<const char *> list;
        for (const auto &[name, value] : settings) list.insert(list.end(), {name.c_str(), value.c_str()});
        list.push_back(nullptr);
        const auto handle = options.with([&](auto raw) {
            return detail::make(splitcut_solve_free, splitcut_solve_highs_from, get(),
                                start.empty() ? nullptr : start.data(), list.data(), raw);
        });
        const splitcut_report *raw = nullptr;
        check(splitcut_solve_report(handle.get(), &raw));
        std::vector<double> solution;
        if (raw->solution) solution.assign(raw->solution, raw->solution + columns());
        return {raw->status, raw->root_bound,   raw->dual_bound, raw->objective, std::move(solution),
                raw->nodes,  raw->cuts_applied, raw->seconds,    raw->json};
    }

    const splitcut_problem *get() const noexcept { return handle_.get(); }

private:
    explicit Problem(detail::Handle<splitcut_problem> handle) : handle_(std::move(handle)) {}

    detail::Handle<splitcut_problem> handle_;
};

} // namespace splitcut

#endif
