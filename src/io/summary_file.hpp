// summary.json. Results are structs until they are written here, and text and pages are made from what was.
#pragma once

#include <nlohmann/json.hpp>

#include <filesystem>

#include "analysis/stability/beyond_domain.hpp"
#include "stillfilm/film.hpp"

namespace stillfilm {

using Json = nlohmann::ordered_json;

inline void to_json(Json& json, Mode mode) { json = {mode.n, mode.m}; }
inline void to_json(Json& json, Point point) { json = {point.x, point.z}; }

/// It also stands for the CSV files beside the summary.
inline constexpr int summary_format_version = 1;

/// That of `directory`. Throws InputError if it is missing, foreign or of a newer format.
Json read_summary(const std::filesystem::path& directory);

/// Adds `longer_waves` and `wider_waves` to a section of a summary, if there are any.
void add_missed_waves(Json& section, const BeyondDomain& beyond);

/// Lists in `left_out` the models that cannot carry the film, if there are any.
void add_models_left_out(Json& summary, const Film& film);

/// Adds the entries of each section of `more` to the section of the same name.
void merge_sections(Json& summary, const Json& more);

}  // namespace stillfilm
