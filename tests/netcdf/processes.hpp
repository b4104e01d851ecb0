// Child processes, and ranks made of threads.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "spectral/ranks.hpp"
#include "support/helpers.hpp"

/// Runs `work` in a child that can write no file past `bytes`. Returns the message of the
/// spin::Error that it throws.
std::string error_with_file_limit(std::size_t bytes, const std::function<void()>& work);

/// Runs `work` in a child, and sends it SIGKILL so long after it first calls its argument.
void kill_during(int microseconds, const std::function<void(const std::function<void()>&)>& work);

using SharedRanks = std::shared_ptr<const spin::detail::Ranks>;

/// Runs `work` on `count` threads, each a rank. Returns what `error_of` gives for each.
std::vector<std::string> on_ranks(std::size_t count,
                                  const std::function<void(const SharedRanks&)>& work);

/// The names in a folder, in order.
std::vector<std::string> names_in(const TemporaryFolder& folder);
