// What the machine and the host program do round spin.
#include <fcntl.h>
#include <fftw3.h>
#include <sys/file.h>
#include <sys/wait.h>
#include <unistd.h>

#include <filesystem>

#include "io/replacement.hpp"
#include "support/memory_guard.hpp"
#include "support/problems.hpp"

using spin::detail::cgroup_pools, spin::detail::File, spin::detail::Replacement,
    spin::detail::require_memory, spin::detail::require_writable;

TEST_CASE("a cgroup's limit is found in either version, on the group or above it") {
  const TemporaryFolder root;
  const auto limit = [&](const std::string& group, const char* name, const char* bytes) {
    std::filesystem::create_directories(root / group);
    write_file(root / (group + name), bytes);
  };
  limit("memory", "/memory.limit_in_bytes", "9223372036854771712\n");
  limit("memory/slurm/job_7", "/memory.limit_in_bytes", "2000000000\n");
  limit("memory/slurm/job_7/step_0", "/memory.limit_in_bytes", "9223372036854771712\n");
  limit("jobs/7", "/memory.max", "3000000000\n");
  limit("jobs/7/task", "/memory.max", "max\n");
  const auto refusal = [&](const char* list) {
    write_file(root / "list", list);
    return error_of(
        [&] { require_memory(4e9, "this", "", cgroup_pools(root / "list", root / "")); });
  };
  CHECK(contains(refusal("5:cpu,cpuacct:/\n4:memory:/slurm/job_7/step_0\n0::/\n"),
                 "2 GB that its cgroup allows"));
  CHECK(contains(refusal("0::/jobs/7/task\n"), "3 GB that its cgroup allows"));
}

#ifdef F_OFD_GETLK
// On an SMB mount a lock is mandatory, and netCDF-C writes through a descriptor of its own.
TEST_CASE("a file that is being written is locked, but none of its data is") {
  const TemporaryFolder folder;
  const Replacement writing(require_writable(folder / "u.nc"), Replacement::Kind::durable);
  const File other(folder / "u.nc.partial", File::Access::update);
  const auto is_locked = [&](off_t length) {
    struct flock range{};
    range.l_type = F_WRLCK;
    range.l_len = length;
    REQUIRE(::fcntl(other.descriptor(), F_OFD_GETLK, &range) == 0);
    return range.l_type != F_UNLCK;
  };
  CHECK(is_locked(0));
  CHECK(!is_locked(off_t{1} << 60));
  CHECK(::flock(other.descriptor(), LOCK_EX | LOCK_NB) == 0);
}
#endif

TEST_CASE("a child can run after its parent has used threads") {
  const auto start = pattern_a(Grid(512));
  const auto run = [&](int threads) {
    return lap(solve(allen_cahn(), start, {.t_end = 0.01, .dt = 0.01, .threads = threads}));
  };
  const auto expected = run(2);
  const pid_t child = ::fork();
  if (child == 0) {
    ::alarm(600);  // only so that a hang ends
    ::_exit(same_bits(run(1), expected) && same_bits(run(2), expected) ? 0 : 1);
  }
  int status = -1;
  ::waitpid(child, &status, 0);
  CHECK(status == 0);
}

TEST_CASE("wisdom from before the host gave FFTW threads is replaced, with a warning") {
  const TemporaryFolder folder;
  const Options options{
      .t_end = 0.01, .dt = 0.01, .timed_planning = true, .wisdom = folder / "wisdom"};
  const auto run = [&] { return solve(u_t = lap(u), sample(Grid(16), z), options); };
  const Warnings warnings;
  const auto before = run();
  REQUIRE(fftw_init_threads() != 0);
  CHECK(distance(run(), before) < 1e-14);
  run();
  REQUIRE(warnings.messages.size() == 1);
  CHECK(contains(warnings.messages[0], "new plans"));

  fftw_cleanup();  // no solver is alive
  CHECK(distance(solve(u_t = lap(u), sample(Grid(16), z), {.t_end = 0.01, .dt = 0.01}), before) <
        1e-14);
}

TEST_CASE("a run is checked without its data") {
  CHECK_FAILS("of memory", spin::check_memory(Grid(1024), 1e9));
  CHECK_FAILS("fixed step",
              check_run(nls(), Grid(16), {.tolerance = 1e-6, .scheme = Scheme::imex_bdf4}));
  CHECK_NOTHROW(spin::check_run<Z>(allen_cahn(), Grid(16), {.dt = 0.1}));
}
