// Other programs that write and read NetCDF.
#pragma once

#include <string>
#include <vector>

/// Where the tool is missing, these print the line that makes CTest report the test as skipped.
bool has_python();
bool has_cdo();

/// Each requires success, and returns the standard output and error. Scripts are in this folder.
std::string run_python(const std::string& script, std::vector<std::string> arguments);
std::string run_cdo(std::vector<std::string> arguments);
