#include "patch/patch.hpp"

#include <sndfile.h>

#include <array>
#include <atomic>
#include <map>
#include <random>
#include <sstream>
#include <thread>

#include "effects/slot/pedal.hpp"
#include "engine/player.hpp"
#include "formats/preset.hpp"
#include "formats/wav.hpp"
#include "patch/exchange.hpp"
#include "support/assets.hpp"
#include "support/catch.hpp"
#include "support/heap.hpp"

using namespace reedbar;
using namespace reedbar::test;

namespace {

struct FilesInMemory : patch::Files {
  std::string read(const std::string& path, std::size_t) const override {
    if (!exists(path)) throw text::InputError({path}, "it is missing");
    return all.at(path);
  }
  bool exists(const std::string& path) const override { return all.contains(path); }
  std::optional<std::string> read_beside(const std::string&, const std::string& name, std::size_t) const override {
    return exists(name) ? std::optional(all.at(name)) : std::nullopt;
  }

  std::map<std::string, std::string> all{
      {"half.ped", ".input in\n.output out\nR1 in out 1k\nR2 out 0 1k"},
      {"echo.ped", ".input in\n.output out\nDELAY d in out 30m feedback=0.5"},
      {"heavy.ped", heavy_netlist()},
      {"notch.wav", notch_wav()},
      {"mine.toml", other_voicing()},
      {"quarters.scl", quarter_tone_scale},
      {"mapped.scl", quarter_tone_scale},
      {"mapped.kbm", a_at_400_hz_mapping},
      {"broken", "nonsense"},
  };
};

patch::Patch with(patch::Patch patch, Asset asset, const std::string& path) {
  static const FilesInMemory files;
  patch::read_asset(patch.assets, asset, path, files);
  if (const auto chooser = asset_info(asset).chooser) patch.values.set(*chooser, file_choice);
  return patch;
}

/// Written by libsndfile.
std::string written_wav(int format, int channels, const Audio& samples) {
  const Scratch scratch;
  SF_INFO info{.samplerate = 44100, .channels = channels, .format = format};
  SNDFILE* file = sf_open(scratch.path("a.wav").c_str(), SFM_WRITE, &info);
  REQUIRE(file != nullptr);
  sf_set_string(file, SF_STR_TITLE, "odd");
  sf_write_float(file, samples.data(), std::ssize(samples));
  sf_close(file);
  return contents(scratch.path("a.wav"));
}

}  // namespace

TEST_CASE("Preparing reuses what has not changed, and makes everything again at another rate") {
  const patch::Patch first =
      with(with(with({}, Asset::circuit, "half.ped"), Asset::cabinet, "notch.wav"), Asset::voicing, "mine.toml");
  const patch::PreparedPatch before = patch::prepare(first, {}, {48000});
  const patch::PreparedPatch after =
      patch::prepare(with(with(first, Asset::circuit, "echo.ped"), Asset::cabinet, "notch.wav"), before, {48000});
  CHECK(after.parts.pedals[0] != before.parts.pedals[0]);
  CHECK((before.parts.cabinet && after.parts.cabinet == before.parts.cabinet));
  CHECK((before.parts.voicing && after.parts.voicing == before.parts.voicing));
  CHECK(patch::prepare(first, before, {96000}).parts.cabinet != before.parts.cabinet);
  CHECK((patch::prepare({}, before, {48000}).parts == Parts{}));
}

TEST_CASE("A broken asset of any kind fails the patch, or is left out of one that was saved") {
  const Asset asset = GENERATE(Asset::circuit_c, Asset::cabinet, Asset::voicing, Asset::scale);
  const patch::Patch patch = with(with({}, Asset::circuit, "half.ped"), asset, "broken");
  CHECK_THROWS_WITH(patch::prepare(patch, {}, {48000}), says("broken:"));
  patch::AssetErrors errors;
  const patch::PreparedPatch rest = patch::prepare_the_rest(patch, {}, {48000}, errors);
  CHECK((errors[asset] && !errors[Asset::circuit]));
  CHECK((rest.parts.pedals[0] && rest.parts == Parts{{rest.parts.pedals[0]}}));
}

TEST_CASE("TOML that trips toml++'s own assertions is an error, and does not end the host") {
  const std::string source = GENERATE("[=plate]\n", "[é]\n", "a = [}\n", "a = 1979-05-27T\n");
  CAPTURE(source);
  CHECK_THROWS_WITH(formats::parse_preset(source, "mine.toml"), says("mine.toml:1:"));
  patch::Patch patch;
  patch.assets[Asset::voicing] = {"mine.toml", std::make_shared<const std::string>(source)};
  CHECK_THROWS_WITH(patch::prepare(patch, {}, {48000}), says("mine.toml:1:"));
}

TEST_CASE("A scale brings the mapping beside it, and takes it away again") {
  const auto a_hz = [](const patch::Patch& patch) {
    Player player;
    player.engine.load(patch::prepare(patch, {}, {rate}).parts);
    const Audio heard = player.on(69, 60).wait(0.05).listen(0.2);
    return std::pair(db(amplitude_at(heard, 400, rate)), db(amplitude_at(heard, 339.3, rate)));
  };
  const patch::Patch mapped = with({}, Asset::scale, "mapped.scl");
  CHECK(a_hz(mapped).first > a_hz(mapped).second + 30);
  const auto plain = a_hz(with(mapped, Asset::scale, "quarters.scl"));
  CHECK(plain.second > plain.first + 30);
}

TEST_CASE("One budget covers the slots together; over it a new file is refused, and a saved one only warns") {
  const patch::Patch heavy = with({}, Asset::circuit_b, "heavy.ped");
  CHECK_THROWS_WITH(patch::prepare(heavy, {}, {192000, patch::Overload::refuse}),
                    says("heavy.ped: too heavy for real time: the circuit takes") && says("% of a core"));
  const patch::PreparedPatch saved = patch::prepare(heavy, {}, {192000, patch::Overload::warn});
  CHECK(saved.parts.pedals[1]);
  CHECK_THAT(saved.overload_warning, says("too heavy"));

  patch::PreparedPatch two =
      patch::prepare(with(with({}, Asset::circuit, "half.ped"), Asset::circuit_b, "half.ped"), {}, {48000});
  two.core_shares = {0.3, 0.06, 0};
  patch::Patch three = with(two.patch, Asset::circuit_c, "half.ped");
  CHECK_THROWS_WITH(patch::prepare(three, two, {48000, patch::Overload::refuse}), says("together take"));
  three.values.set(Param::circuit, 0);
  CHECK_NOTHROW(patch::prepare(three, two, {48000, patch::Overload::refuse}));
}

TEST_CASE("A new voicing leaves a ringing reed alone, and plays from its next blow") {
  const Parts parts = patch::prepare(with({}, Asset::voicing, "mine.toml"), {}, {rate}).parts;
  Player changed({"trem_depth=0", "model=file"}), fresh({"trem_depth=0", "model=file"}), factory;
  fresh.engine.load(parts);
  changed.on(60).wait(0.1).engine.load(parts);
  CHECK(roughness(changed.listen(0.1)) < 2 * roughness(factory.on(60).wait(0.1).listen(0.1)));
  const Audio expected = fresh.on(60).listen(0.2);
  CHECK(difference_db(changed.off(60).wait(3).on(60).listen(0.2), expected) < -60);
  CHECK(difference_db(Player().on(60).listen(0.2), expected) > -20);
}

TEST_CASE("Patches that change at random under a playing engine never touch its heap, are freed, and leave no trace") {
  const std::array<std::pair<Asset, const char*>, 7> good{{{Asset::circuit, "half.ped"},
                                                           {Asset::circuit, "echo.ped"},
                                                           {Asset::circuit_c, "echo.ped"},
                                                           {Asset::cabinet, "notch.wav"},
                                                           {Asset::voicing, "mine.toml"},
                                                           {Asset::scale, "mapped.scl"},
                                                           {Asset::scale, "quarters.scl"}}};
  const unsigned seed = GENERATE(1, 2, 3);
  Player player({}), afresh({});
  patch::Exchange exchange;
  patch::PreparedPatch last_good;
  std::vector<std::weak_ptr<const void>> made;
  std::atomic<bool> changing = true;
  std::jthread worker([&] {
    std::mt19937 random(seed);
    for (int change = 0; change < 40; ++change) {
      const auto& [asset, path] = good[random() % good.size()];
      patch::Patch patch = with(last_good.patch, asset, std::array{path, path, "", "broken"}[random() % 4]);
      patch.values.set(Param::tails, static_cast<float>(random() % 2));
      patch.values.set(Param::circuit_place, static_cast<float>(random() % 3));
      try {
        last_good = patch::prepare(patch, last_good, {rate});
      } catch (const patch::AssetError&) {
        continue;
      }
      last_good.parts.for_each([&](const auto& part) { made.emplace_back(part); });
      exchange.send({last_good.patch.values, last_good.parts});
    }
    changing = false;
  });
  std::array<float, 256> left{}, right{};
  const auto period = [&](int number) {
    if (const auto* sound = exchange.receive()) {
      player.engine.set(sound->values);
      player.engine.load(sound->parts);
    }
    player.on(48 + number % 12).off(48 + (number + 6) % 12).engine.process(left.data(), right.data(), left.size());
  };
  CHECK(heap_calls_in([&] {
          for (int number = 0; changing; ++number) period(number);
          period(0);
        }) == 0);
  worker.join();

  afresh.engine.set(last_good.patch.values);
  afresh.engine.load(patch::prepare(last_good.patch, {}, {rate}).parts);
  player.engine.reset();
  CHECK((player.on(50).on(69).listen(0.2) == afresh.on(50).on(69).listen(0.2)));

  for (int i = 0; i < 3; ++i) {
    exchange.send({});
    period(i);
    player.engine.reset();
  }
  for (int key = 48; key < 70; ++key) player.on(key);
  last_good = {};
  exchange.free_old_parts();
  CHECK(std::ranges::all_of(made, [](const auto& part) { return part.expired(); }));
}

TEST_CASE("Every plain WAV that libsndfile writes is read") {
  const int container = GENERATE(as<int>(), SF_FORMAT_WAV, SF_FORMAT_WAVEX, SF_FORMAT_RF64);
  const int encoding = GENERATE(as<int>(), SF_FORMAT_PCM_U8, SF_FORMAT_PCM_16, SF_FORMAT_PCM_24, SF_FORMAT_PCM_32,
                                SF_FORMAT_FLOAT, SF_FORMAT_DOUBLE);
  const Audio tone = sine(1000, 0.9, 0.01, 44100);
  const formats::MonoAudio read = formats::parse_wav(written_wav(container | encoding, 1, tone), "a.wav");
  CHECK(read.sample_rate == 44100);
  REQUIRE(read.samples.size() >= tone.size());
  CHECK(difference_db(AudioView(read.samples).first(tone.size()), tone) < (encoding == SF_FORMAT_PCM_U8 ? -35 : -80));
}

TEST_CASE("A stereo WAV is mixed to mono unless its sides cancel, and a wrong one says why") {
  const auto read = [](int encoding, int channels, const Audio& samples) {
    return formats::parse_wav(written_wav(SF_FORMAT_WAV | encoding, channels, samples), "a.wav").samples;
  };
  CHECK(read(SF_FORMAT_FLOAT, 2, {0.5F, 0.25F, 0, 0.5F}) == Audio{0.375F, 0.25F});
  CHECK(read(SF_FORMAT_FLOAT, 2, {0.5F, -0.5F}) == Audio{0.5F});
  CHECK_THROWS_WITH(read(SF_FORMAT_FLOAT, 4, Audio(4)), says("a.wav: it has 4 channels"));
  CHECK_THROWS_WITH(read(SF_FORMAT_ULAW, 1, Audio(4)), says("not plain integers or floats"));
  CHECK_THROWS_WITH(read(SF_FORMAT_FLOAT, 1, {NAN}), says("not a number"));
  CHECK_THROWS_WITH(formats::parse_wav(wav_bytes({1}, 5), "a.wav"), says("5 Hz"));

  const std::string whole = notch_wav();
  std::minstd_rand random(1);
  int refused = 0;
  for (int trial = 0; trial < 2000; ++trial) {
    std::string bytes = whole.substr(0, 1 + random() % whole.size());
    bytes[random() % bytes.size()] = static_cast<char>(random());
    try {
      const Audio samples = formats::parse_wav(bytes, "a.wav").samples;
      REQUIRE(all_finite(samples));
    } catch (const text::InputError&) {
      ++refused;
    }
  }
  CHECK((refused > 500 && refused < 1800));
}

TEST_CASE("A large deck gets less oversampling by its size alone, live or rendered, and a .ped never does") {
  const auto prepared = [](int stages, const std::string& extra, double sample_rate, patch::Overload overload) {
    std::string ladder =
        "* A ladder\n" + extra + "\nR0 in n0 1k\nRout n" + std::to_string(stages) + " out 1k\nRl out 0 1k\n";
    for (int i = 1; i <= stages; ++i) {
      std::ostringstream rung;
      rung << 'R' << i << " n" << i << " n" << i - 1 << " 1k\n";
      rung << 'C' << i << " n" << i << " 0 1n\nD" << i << " n" << i << " 0 d\n";
      ladder += rung.str();
    }
    patch::Patch patch;
    patch.assets[Asset::circuit] = {"ladder", std::make_shared<const std::string>(ladder + ".model d D(is=1n)")};
    return patch::prepare(patch, {}, {sample_rate, overload});
  };
  const patch::Overload overload = GENERATE(patch::Overload::ignore, patch::Overload::warn);
  const auto factor = [&](int stages, const std::string& extra = "", double sample_rate = 48000) {
    return prepared(stages, extra, sample_rate, overload).parts.pedals[0]->oversampling();
  };
  CHECK(factor(22) == 4);
  CHECK(factor(23) == 2);
  CHECK(factor(45) == 2);
  CHECK(factor(46) == 1);
  CHECK(factor(23, "", 96000) == 1);
  CHECK(factor(46, "* reedbar oversample 4") == 4);
  CHECK(factor(46, ".oversample 8") == 8);
  CHECK(factor(46, ".input in\n.output out") == 4);
  CHECK_THAT(prepared(23, "", 48000, overload).warnings[Asset::circuit].at(0), says("gets 2× oversampling"));
}
