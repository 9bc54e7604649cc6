#pragma once

#include "server/stage_names.hpp"
#include "stage/timing.hpp"
