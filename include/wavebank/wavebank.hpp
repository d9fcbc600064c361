#pragma once

#include <wavebank/bank.hpp>
#include <wavebank/denoise.hpp>
#include <wavebank/error.hpp>
#include <wavebank/stream.hpp>
#include <wavebank/transform.hpp>
#include <wavebank/verify.hpp>
