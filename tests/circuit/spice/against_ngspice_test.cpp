#include <cmath>
#include <cstdio>
#include <random>

#include "circuit/spice/decks.hpp"
#include "support/catch.hpp"
#include "support/ngspice.hpp"

using namespace reedbar;
using namespace reedbar::test;

namespace {

/// Compares the bias, the response from 100 Hz to 10 kHz and the harmonics of 1 kHz, and returns how many harmonics
/// counted. `theirs` stands in for `ours` where ngspice has no such part.
int compare_with_ngspice(const std::string& ours, double tone_volts, const std::string& theirs = "") {
  INFO(ours);
  const std::string source = "Vin in 0 DC 0 AC 1 SIN(0 " + std::to_string(tone_volts) + " 1k)\n";
  const std::string reference = source + ".options tnom=27 reltol=1e-5\n" + (theirs.empty() ? ours : theirs);
  circuit::Simulator simulator(read_deck(source + ours).circuit, {.oversampling = 8});
  const double bias_volts = ngspice(reference, "op", {"v(out)"}).columns[0][0];
  CHECK_THAT(simulator.resting_output_volts(), WithinAbs(bias_volts, 0.005 + 1e-4 * std::abs(bias_volts)));

  const SpiceTable response = ngspice(reference, "ac dec 1 100 10k", {"vdb(out)"});
  const auto gains = simulator.response(response.scale);
  for (std::size_t i = 0; i < gains.size(); ++i) {
    INFO("at " << response.scale[i] << " Hz");
    CHECK_THAT(db(std::abs(gains[i])), WithinAbs(response.columns[0][i], 0.1));
  }

  const SpiceTable wave = ngspice(reference, "tran 1u 20m 0 1u", {"v(out)"});
  const Audio wanted(wave.columns[0].begin(), wave.columns[0].end());
  const Audio played = play(simulator, sine(1000, tone_volts, 0.021, bench_rate));
  const double late_seconds = simulator.latency_frames() / bench_rate;
  const AudioView heard = between(played, bench_rate, 0.01 + late_seconds, 0.02 + late_seconds);
  const auto wanted_db = [&](int n) { return db(amplitude_at(between(wanted, 1e6, 0.01), n * 1000, 1e6)); };
  int compared = 0;
  for (int n = 1; n <= 9; ++n) {
    if (wanted_db(n) < std::max(wanted_db(1), wanted_db(2)) - 40) continue;
    INFO("harmonic " << n);
    CHECK_THAT(db(amplitude_at(heard, n * 1000, bench_rate)), WithinAbs(wanted_db(n), 0.3));
    ++compared;
  }
  CHECK(simulator.faults() == 0);
  return compared;
}

/// Decks of two or three stages, each a subcircuit with its own random parts.
class RandomDeck {
 public:
  explicit RandomDeck(unsigned seed) : random_(seed) {}

  std::string text() {
    std::string deck = "V1 vcc 0 9\nV2 vee 0 -9\nRload out 0 470k\n";
    const int stages = 2 + static_cast<int>(random_() % 2);
    for (int i = 0; i < stages; ++i) {
      const std::string own = std::to_string(i);
      deck += with_word(i == 0 ? "X@ IN " : "X@ N@ ", own) + (i + 1 == stages ? "out" : "n" + std::to_string(i + 1));
      deck += filled(with_word(" vcc vee s@ load=[3.3e3,10e3]\n.subckt S@ i o p n load=1\n", own));
      deck += filled("Rs i a [1e3,22e3]\nCi a b [10e-9,1e-6]\n");
      deck += filled(std::string(kinds[random_() % std::size(kinds)])) + ".ends\n";
    }
    return deck;
  }

 private:
  static constexpr std::string_view kinds[] = {
      ("R1 p b 470k\nR2 b 0 [56e3,82e3]\nR3 p o {load}\nR4 e 0 {load/[5,9]}\nQ1 o b e q\n"
       ".model q NPN(is=[1e-15,1e-13] bf=[100,800] vaf=[30,200] ikf=[5e-3,0.2] ise=[1e-15,1e-13] ne=[1.3,2] "
       "rb=[1,200]\n"
       "+ rc=[0.1,10] cje=[2e-12,2e-11] cjc=[2e-12,1e-11] tf=[1e-10,1e-9] tr=[1e-8,1e-7])\n"),
      ("R1 o b [220e3,680e3]\nR3 n o {load}\nR4 e 0 {load/[5,20]}\nQ1 o b e q\n"
       ".model q PNP(is=[1e-14,1e-7] bf=[50,200] br=[1,8] vaf=[30,90] var=[10,50] ikr=[0.01,0.1] isc=[1e-14,1e-9])\n"),
      ("R1 b 0 1meg\nR3 p o {load}\nR4 s 0 {load/[2,4]}\nJ1 o b s j\n"
       ".model j NJF(vto=-[0.6,1.5] beta=[5e-4,2e-3] lambda=[1e-3,2e-2] rs=[1,30] rd=[1,30] cgs=4p cgd=3p)\n"),
      ("R1 o b 1meg\nR2 b 0 2meg\nR3 p o {load}\nR4 s 0 {load/[4,10]}\nM1 o b s 0 m\n"
       ".model m NMOS(vto=[1,2] kp=[5e-3,0.1] lambda=[1e-3,3e-2] gamma=[0.1,0.6])\n"),
      ("R1 b o {load}\nR2 o 0 100k\nD1 o 0 d\nD2 0 o d [0.5,4]\n"
       ".model d D(is=[1e-9,1e-6] n=[1,2] rs=[0.1,30] cjo=[1e-12,2e-11] tt=[1e-9,1e-7] bv=[5,100])\n"),
      ("R1 b 0 220k\nE1 o 0 b m [1e3,1e5]\nR2 m 0 {load}\nR3 m o {load*[1,20]}\nC3 m o [1e-10,1e-9]\nD1 m o d\n"
       "D2 o m d\n.model d D(is=[1e-12,1e-8] n=[1.2,2])\n"),
      ("R1 b 0 100k\n.func soft(x,k) {tanh(k*x)/k}\nB1 0 o I={soft(v(b),[0.5,4])*[1,4]/load}\nR2 o 0 {load}\nC2 o 0 "
       "[1e-10,1e-8]\n"),
      "L1 b 0 [2,20]\nR1 b 0 22k\nL2 o 0 [2,20]\nK1 L1 L2 [0.98,0.9999]\nR2 o 0 {10*load}\n",
      "V1 b c 0\nR1 c 0 47k\nH1 d 0 V1 [30e3,90e3]\nG1 0 o POLY(1) d 0 0 [1e-4,2e-4] [1e-6,2e-5]\nR2 o 0 {load}\n",
  };

  /// Each [least,most] becomes a number between the two.
  std::string filled(std::string text) {
    for (std::size_t open = 0; (open = text.find('[')) != std::string::npos;) {
      const double least = std::stod(text.substr(open + 1)), most = std::stod(text.substr(text.find(',', open) + 1));
      std::array<char, 32> digits{};
      std::snprintf(digits.data(), digits.size(), "%.4g", least * std::pow(most / least, random_() % 1000 / 999.0));
      text.replace(open, text.find(']', open) + 1 - open, digits.data());
    }
    return text;
  }

  std::mt19937 random_;
};

}  // namespace

TEST_CASE("a diode's resistance, charge, recombination and breakdown are ngspice's", "[long]") {
  const std::string clipper = "R1 in out 1k\nR2 out 0 100k\nD1 out 0 d\n";
  for (const char* const model : {"is=2n n=1.8 rs=150", "is=10n n=1.9 tt=20u", "is=1n n=1.5 ikf=0.2m",
                                  "is=1p isr=10n nr=2", "is=1n bv=3.3 ibv=1m rs=10", "is=1f bv=2 ibv=5m nbv=3"}) {
    CHECK(compare_with_ngspice(clipper + ".model d D(" + model + ")", 6) >= 3);
  }
  CHECK(compare_with_ngspice(clipper + "D2 0 out d 3\n.model d D(is=2n n=1.8 rs=40)\n.temp 60", 2) >= 3);
  compare_with_ngspice("V1 b 0 6\nR1 in out 220k\nD1 out b d\n.model d D(cjo=1n vj=0.7 m=0.4)", 0.05);
}

TEST_CASE("LTspice's idealised diode is ngspice's sidiode", "[long]") {
  const std::string clipper = "R1 in out 1k\nR2 out 0 100k\nC1 out 0 10n\n";
  for (const std::string model : {"ron=1 roff=1meg vfwd=0.6", "ron=200 roff=20k vfwd=0.3 vrev=2 rrev=50",
                                  "ron=20 roff=1meg vfwd=0.4 vrev=1 epsilon=0.8 revepsilon=1.5",
                                  "ron=10 roff=50k vfwd=0.5 vrev=1 epsilon=0.01 ilimit=2m revilimit=1m"}) {
    const std::string ours = "D1 out 0 d\n.model d D(" + model + ")";
    const std::string theirs = "A1 out 0 d\n.model d sidiode(" + model + ")";
    CHECK(compare_with_ngspice(clipper + ours, 5, clipper + theirs) >= 3);
  }
}

TEST_CASE("a Gummel-Poon transistor is ngspice's, from cut-off to saturation", "[long]") {
  const std::string stage = "R0 in a 10k\nC1 a b 1u\nR1 out b 680k\nR2 vcc out 4.7k\nQ1 out b 0 q\n";
  for (const char* const model :
       {"bf=400 ise=50f ne=1.4", "bf=300 ikf=2m vaf=40 var=8", "bf=200 br=3 ikr=1m isc=1p nc=1.6",
        "bf=200 rb=2k re=15 rc=200", "bf=200 nf=1.1 nr=1.2", "bf=200 tf=100n tr=2u cjc=8p cje=20p"}) {
    CHECK(compare_with_ngspice(stage + "V1 vcc 0 9\n.model q NPN(is=10f " + model + ")", 0.4) >= 3);
  }
  CHECK(compare_with_ngspice(
            stage + "V1 vcc 0 -9\n.model q PNP(is=1u bf=80 br=8 ikf=20m isc=0.3u rb=60 eg=0.67 xtb=1.5)\n.temp 35",
            0.4) >= 3);
}

TEST_CASE("JFETs and MOSFETs of both channels are ngspice's", "[long]") {
  const std::string fet = "R0 in g 47k\nR2 vcc out 10k\nR3 s 0 1k\nJ1 out g s j\n";
  const std::string figures = "(vto=-1 beta=1m lambda=20m rs=100 rd=300 cgs=20p cgd=10p)";
  CHECK(compare_with_ngspice(fet + "V1 vcc 0 9\n.model j NJF" + figures, 1) >= 3);
  CHECK(compare_with_ngspice(fet + "V1 vcc 0 -9\n.model j PJF" + figures, 1) >= 3);

  const std::string mos = "R0 in a 10k\nC1 a g 100n\nR1 out g 1meg\nR4 g 0 2meg\nR2 vcc out 4.7k\nR3 s 0 220\n";
  for (const char* const lines : {
           "V1 vcc 0 9\nM1 out g s s m\n.model m NMOS(vto=1.8 kp=50m lambda=20m rs=5 rd=20)",
           "V1 vcc 0 9\nM1 out g s 0 m w=400u l=2u\n.model m NMOS(vto=1 kp=60u gamma=0.8 phi=0.7 cgdo=10n cgso=10n)",
           "V1 vcc 0 -9\nM1 out g s s m\n.model m PMOS(vto=-2 kp=20m lambda=10m)",
           "V1 vcc 0 9\nM1 out g s m\n.model m VDMOS(vto=2 kp=0.1 rs=1 rd=2 cgs=20p cgdmin=4p cgdmax=4p "
           "ksubthres=0.08)",
       }) {
    CHECK(compare_with_ngspice(mos + lines, 0.6) >= 3);
  }
}

TEST_CASE("a pentode is Koren's, as he published it for SPICE", "[long]") {
  const std::string stage = "V1 hv 0 300\nR0 in g 10k\nR1 hv out 4.7k\nR2 hv s 2.2k\nR3 k 0 220\nC1 k 0 10u\n";
  CHECK(compare_with_ngspice(stage + "P1 out g k s EL34", 22,
                             stage + "Be e 0 V=v(s,k)/60*ln(1+exp((1/11+v(g,k)/v(s,k))*60))\n"
                                     "Bp out k I=2*pwr(uramp(v(e))+1e-12,1.35)/650*atan(v(out,k)/24)\n"
                                     "Bs s k I=pwr(uramp(v(s,k)/11+v(g,k))+1e-12,1.35)/4200\n"
                                     "Cg g k 15p\nCm g out 1p\nCp out k 8p\nRg g x 2k\nDg x k d\n.model d D(is=1n)") >=
        3);
}

TEST_CASE("a transformer is ngspice's coupled coils", "[long]") {
  const std::string load = "R1 in a 100\nD1 b out d\nR2 out 0 10k\n.model d D(is=100n)\n";
  const std::string coils = "Rp a p 10\nL1 p 0 0.5\nRs b s 90\nL2 s 0 4.5\nK1 L1 L2 0.995";
  CHECK(compare_with_ngspice(load + coils, 1) >= 3);
  CHECK(compare_with_ngspice(load + "X1 a 0 b 0 TRANSFORMER ratio=3 henries=0.5 k=0.995", 1, load + coils) >= 3);
}

TEST_CASE("an op-amp's bandwidth, slew rate and rails are those of a transconductance and a capacitor in ngspice",
          "[long]") {
  const auto model = [](const std::string& amperes) {
    return "B1 0 x I=max(-" + amperes + ",min(" + amperes +
           ",6.283185m*v(in,m)))\nC1 x 0 1n\nR8 x 0 15.9155meg\n"
           "B2 x 0 I=10*(uramp(v(x)-3)-uramp(-4-v(x)))\nE1 y 0 x 0 1\nR9 y out 100";
  };
  const auto stage = [](const std::string& ohms) {
    return "V1 p 0 4.5\nV2 n 0 -5.5\nR1 m 0 1k\nR2 out m " + ohms + "\n";
  };
  const std::string part = "X1 in m p n out amp\n.model amp OP(gain=100k gbw=1meg rout=100 sr=";
  CHECK(compare_with_ngspice(stage("1meg") + part + "1)", 0.01, stage("1meg") + model("1m")) >= 3);
  CHECK(compare_with_ngspice(stage("10k") + part + "0.008)", 0.25, stage("10k") + model("8u")) >= 3);
}

TEST_CASE("the transconductance amplifier is ngspice's long-tailed pair with ideal mirrors", "[long]") {
  const std::string around = "V1 p 0 9\nV2 n 0 -9\nR1 p bias 100k\nR2 out 0 10k\n";
  CHECK(compare_with_ngspice(around + "X1 in 0 p n out bias CA3080", 0.1,
                             around +
                                 "Q1 c1 in t q\nQ2 c2 0 t q\nQ3 t bias n q\nQ4 bias bias n q\nVa p c1 0\nVb p c2 0\n"
                                 "F1 0 out Va 1\nF2 out 0 Vb 1\nR9 out n 30meg\n.model q NPN(is=10f bf=1e6)") >= 3);
}

TEST_CASE("photocells follow their LED and their lamp as ngspice works them out", "[long]") {
  const std::string around = "V1 a 0 PULSE(4 10 2m 1m 1m 6m 20m)\nR2 out 0 10k\n";
  compare_with_ngspice(around + "R1 a b 2.2k\nX1 b 0 in out VACTROL", 1,
                       around +
                           "R1 a b 2.2k\nV2 b c 0\nD1 c 0 led\n.model led D(is=5e-18 n=2 rs=8)\nC1 l 0 1\nR3 l 0 1g\n"
                           "B1 0 l I=(1k*i(V2)-v(l))/(1k*i(V2)>v(l) ? 3m : 35m)\n"
                           "B2 in out I=v(in,out)*(pwr(abs(v(l))+1u,0.9)/10k+1/10meg)");
  compare_with_ngspice(
      around + "X1 a 0 in out LAMP_LDR", 1,
      around + "B1 w 0 V=v(a)*v(a)/144\nR1 w h 25k\nC1 h 0 1u\nB2 in out I=v(in,out)*(v(h)*v(h)/3k+1/2meg)");
}

TEST_CASE("formulas, polynomials and tables bend a wave as ngspice's do", "[long]") {
  for (const char* const source : {
           "B1 out 0 V=atan(3*v(in))+0.2*v(in)*abs(v(in))",
           "B1 0 out I=1m*(exp(v(in))-v(out)*v(out)*v(out))",
           "B1 out 0 V=v(in)>0.3 ? 0.3+sin(v(in)-0.3)/4 : max(v(in),-0.6)",
           "B1 out 0 V=v(in)+pwr(v(in),3)+0.5*v(in)^3",
           "B1 out 0 V=v(in)*(1+0.9*sin(2*pi*3000*time))",
           "R1 in a 1k\nR3 a 0 2k\nE1 out 0 POLY(2) in 0 a 0 0.1 1 -0.5 0.3 0.2 -0.4 0.5 0.1 0.2 0.3",
           "V1 in a 0\nR1 a 0 1k\nF1 0 out POLY(1) V1 0 1 300 2e5",
           "E1 out 0 TABLE {2*v(in)} = (-1,-0.5) (-0.2,-0.3) (0.4,0.6) (1.5,0.8)",
       }) {
    CHECK(compare_with_ngspice(std::string("R2 out 0 1k\n") + source, 1) >= 2);
  }
}

TEST_CASE("random decks sound as they do in ngspice", "[long]") {
  for (unsigned seed = 1; seed <= 24; ++seed) {
    INFO("seed " << seed);
    compare_with_ngspice(RandomDeck(seed).text(), 0.2);
  }
}
