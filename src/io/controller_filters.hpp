// The part of controller.nc that holds filters: one set of them, or a bank with its tracker.
#pragma once

#include "control/controller/controller_model.hpp"
#include "io/law_file.hpp"

namespace stillfilm {

void add_form(Dataset& data, const ControllerModel& model, const FilterForm& form);
void add_form(Dataset& data, const ControllerModel& model, const BankForm& form);

// `model` has all but its form.
FilterForm read_filters(const LawFileReader& reader, const ControllerModel& model);
BankForm read_bank(const LawFileReader& reader, const ControllerModel& model);

}  // namespace stillfilm
