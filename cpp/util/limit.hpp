// Ends a long computation: at a deadline, after a number of steps, or when the caller's poll
// throws.
#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <limits>

namespace qcprop {

struct OutOfTime {};
struct OutOfSteps {};

// The clock only ever ends a computation. It never steers one.
class Limit {
  public:
    Limit() = default;
    explicit Limit(std::function<void()> poll) : poll_(std::move(poll)) {}
    Limit(double seconds, std::function<void()> poll) : seconds_(seconds), poll_(std::move(poll)) {}

    void set_max_steps(std::uint64_t steps) { max_ticks_ = steps; }

    std::uint64_t steps() const { return ticks_; }

    // Cheap enough to call for each small step. What was being computed is unusable once it throws.
    void tick() {
        ++ticks_;
        if (ticks_ % ticks_per_look != 0) return;
        if (ticks_ > max_ticks_) throw OutOfSteps{};
        look_at_clock();
    }

  private:
    using Clock = std::chrono::steady_clock;
    static constexpr unsigned ticks_per_look = 64;
    static constexpr double seconds_per_poll = 0.1;

    void look_at_clock() {
        double const spent = std::chrono::duration<double>(Clock::now() - start_).count();
        if (spent > seconds_) throw OutOfTime{};
        if (spent < next_poll_ || !poll_) return;
        next_poll_ = spent + seconds_per_poll;
        poll_();
    }

    Clock::time_point start_ = Clock::now();
    double seconds_ = std::numeric_limits<double>::infinity();
    double next_poll_ = seconds_per_poll;
    std::function<void()> poll_;
    std::uint64_t ticks_ = 0;
    std::uint64_t max_ticks_ = std::numeric_limits<std::uint64_t>::max();
};

} // namespace qcprop
