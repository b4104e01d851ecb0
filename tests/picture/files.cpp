#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cmath>
#include <filesystem>
#include <thread>

#include "picture/decode.hpp"

namespace fs = std::filesystem;
using spin::save_png;

TEST_CASE("bad picture options are refused, and nothing is written") {
  const TemporaryFolder folder;
  const std::string path = folder / "f.png";
  const auto f = linear(0, 0, 1);
  CHECK_FAILS("width = 0 is out of range; use 128 to 4096", save_png(path, f, {.width = 0}));
  CHECK_FAILS("width = 2000000000", save_png(path, f, {.width = 2000000000}));
  CHECK_FAILS("lambda is nan", save_png(path, f, {.lambda = NAN}));
  CHECK_FAILS("theta = 60 is not a colatitude", save_png(path, f, {.theta = 60}));
  CHECK_FAILS("max is inf", save_png(path, f, {.max = INFINITY}));
  CHECK_FAILS("min = 1 and max = 1", save_png(path, f, {.min = 1, .max = 1}));
  CHECK_FAILS("no projection number 7", save_png(path, f, {.projection = spin::Projection{7}}));
  CHECK_FAILS("no colour map number 7", save_png(path, f, {.colours = spin::Colours{7}}));
  const spin::Field<Z> g = f;
  CHECK_FAILS("draw real(f)", save_png(path, g, {.colours = spin::Colours::diverging}));
  CHECK_FAILS("bound |f|, but min = -1", save_png(path, g, {.min = -1}));
  CHECK_FAILS("bound |f|, but max = 0", save_png(path, g, {.max = 0}));
  CHECK(files_in(folder) == 0);
}

TEST_CASE("a path that cannot be written is named") {
  const TemporaryFolder folder;
  const auto f = linear(0, 0, 1);
  CHECK_FAILS("absent/%s.png\": the folder \"" + folder / "absent\" does not exist; create it",
              save_png(folder / "absent/%s.png", f));
  CHECK_FAILS("is a folder", save_png(folder / "", f));
  CHECK_FAILS("too long", save_png(folder / std::string(300, 'a'), f));
  CHECK_FAILS("path is empty", save_png("", f));
  CHECK_FAILS("NUL character", save_png(folder / std::string("a\0b", 3), f));
  CHECK(files_in(folder) == 0);
}

TEST_CASE("a full disk leaves the old picture as it was") {
  const TemporaryFolder folder;
  write_file(folder / "f.png", "old");
  // LLVM's OpenMP writes a file of its own as it starts, so it must start before the limit.
  REQUIRE(norm(linear(0, 0, 1)) > 0);
  CHECK_FAILS("free some space", [&] {
    const FileSizeLimit limit(1000);
    save_png(folder / "f.png", linear(0, 0, 1));
  }());
  CHECK(read_file(folder / "f.png") == "old");
  CHECK(files_in(folder) == 1);
}

TEST_CASE("replacing a picture keeps its permissions and the links to it") {
  const TemporaryFolder folder;
  const auto private_file = fs::perms::owner_read | fs::perms::owner_write;
  write_file(folder / "f.png", "old");
  fs::permissions(folder / "f.png", private_file);
  fs::create_symlink("f.png", folder / "link.png");
  save_png(folder / "link.png", linear(0, 0, 1), {.width = 131});
  CHECK(fs::is_symlink(folder / "link.png"));
  CHECK(read_png(folder / "f.png").width == 131);
  CHECK(fs::status(folder / "f.png").permissions() == private_file);
}

TEST_CASE("a pipe is written to, and not replaced") {
  const TemporaryFolder folder;
  const std::string path = folder / "pipe";
  REQUIRE(mkfifo(path.c_str(), 0600) == 0);
  const int reader = open(path.c_str(), O_RDONLY | O_NONBLOCK);
  save_png(path, spin::Field<double>(), {.projection = spin::Projection::mollweide, .width = 128});
  std::string start(4, ' ');
  CHECK(read(reader, start.data(), 4) == 4);
  close(reader);
  CHECK(start == "\x89PNG");
  CHECK(fs::is_fifo(path));
  CHECK_FAILS("is a device, pipe or socket; give the path of an ordinary file",
              spin::GifWriter(path));
}

TEST_CASE("threads can draw at once") {
  const TemporaryFolder folder;
  const auto f = linear(1, 2, 3);
  const auto draw = [&](const std::string& name) {
    save_png(folder / (name + ".png"), f, {.title = "f", .width = 200});
    spin::GifWriter(folder / (name + ".gif"), {.picture = {.width = 200}})(0, f);
  };
  std::vector<std::thread> threads;
  for (const char* name : {"a", "b", "c"}) threads.emplace_back(draw, name);
  for (std::thread& thread : threads) thread.join();
  draw("alone");
  for (const std::string name : {"a", "b", "c"}) {
    CHECK(read_file(folder / (name + ".png")) == read_file(folder / "alone.png"));
    CHECK(read_file(folder / (name + ".gif")) == read_file(folder / "alone.gif"));
  }
}
