#include "shim.h"

#include <benchmark/benchmark.h>

namespace
{

struct Request {
    bool (*run)(size_t);
    size_t len;
} request;

void timed_loop(benchmark::State &state)
{
    const Request current = request;
    while (state.KeepRunning())
        if (!current.run(current.len))
            state.SkipWithError("the call failed");
}

struct Collector : benchmark::BenchmarkReporter {
    double seconds = -1;

    bool ReportContext(const Context &) override
    {
        return true;
    }

    void ReportRuns(const std::vector<Run> &runs) override
    {
        const Run &run = runs.front();
        if (!run.error_occurred)
            seconds = run.real_accumulated_time / static_cast<double>(run.iterations);
    }
};

} // namespace

double shim_seconds_per_call(bool (*run)(size_t len), size_t len, size_t iterations)
{
    Collector collector;
    request = {run, len};
    // NOLINTNEXTLINE(clang-analyzer-cplusplus.NewDeleteLeaks): the registry owns the benchmark
    benchmark::RegisterBenchmark("row", timed_loop)
        ->Iterations(static_cast<benchmark::IterationCount>(iterations));
    benchmark::RunSpecifiedBenchmarks(&collector);
    benchmark::ClearRegisteredBenchmarks();
    return collector.seconds;
}
