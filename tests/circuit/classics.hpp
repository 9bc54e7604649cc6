#pragma once

#include <string>

// Circuits with high gain and feedback, which are hard on Newton's method.
namespace reedbar::test {

inline const std::string booster = R"(
.model T NPN is=1e-14 bf=400 br=4
V1 vcc 0 DC 9
C1 in b 100n
R1 vcc b 430k
R2 b 0 43k
Q1 c b e T
R3 vcc c 10k
R4 e 0 390
C2 c top 100n
POT1 0 out top 100k 1)";

inline const std::string fuzz_face = R"(
.model GE PNP is=2e-7 bf=100 br=5 va=40
V1 vcc 0 DC -9
C1 in b1 2.2u
Q1 c1 b1 0 GE
R1 vcc c1 33k
Q2 c2 c1 e2 GE
R2 tap c2 8.2k
R3 vcc tap 470
R4 e2 b1 100k
POT1 0 wiper e2 1k 1
C2 wiper 0 20u
C3 tap top 10n
POT2 0 out top 500k 1)";

inline const std::string big_muff = R"(
.model T NPN is=2e-14 bf=500 br=4
.model SI D is=2.52n n=1.752
V1 vcc 0 DC 9
R1 in n1 39k
C1 n1 b1 1u
R2 b1 0 47k
R3 c1 b1 470k
C2 c1 b1 470p
R4 vcc c1 10k
R5 e1 0 100
Q1 c1 b1 e1 T
C3 c1 top 1u
POT1 bottom sustain top 100k 1
R6 bottom 0 1k
C4 sustain n2 100n
R7 n2 b2 10k
R8 b2 0 100k
R9 c2 b2 470k
C5 c2 b2 470p
C6 b2 d2 1u
D1 d2 c2 SI
D2 c2 d2 SI
R10 vcc c2 10k
R11 e2 0 150
Q2 c2 b2 e2 T
C7 c2 n3 100n
R12 n3 b3 10k
R13 b3 0 100k
R14 c3 b3 470k
C8 c3 b3 470p
C9 b3 d3 1u
D3 d3 c3 SI
D4 c3 d3 SI
R15 vcc c3 15k
R16 e3 0 150
Q3 c3 b3 e3 T
R17 c3 bass 39k
C10 bass 0 10n
C11 c3 treble 4n
R18 treble 0 22k
POT2 bass tone treble 100k 0.5
C12 tone b4 100n
R19 vcc b4 430k
R20 b4 0 100k
R21 vcc c4 15k
R22 e4 0 3.3k
Q4 c4 b4 e4 T
C13 c4 level 100n
POT3 0 out level 100k 1)";

inline const std::string tube_screamer = R"(
.model SI D is=2.52n n=1.752
.model A OP gain=1e5 rin=1M rout=75
C1 in plus1 1u
R1 plus1 0 10k
OP1 clipped plus1 minus1 A rail=3.5
R2 minus1 leg 4.7k
C2 leg 0 47n
R3 minus1 drive 51k
POT1 drive clipped clipped 500k 1
C3 minus1 clipped 51p
D1 minus1 clipped SI
D2 clipped minus1 SI
R4 clipped plus2 1k
C4 plus2 0 220n
R5 plus2 0 10k
POT2 minus2 tone plus2 20k 0.5
R6 tone shunt 220
C5 shunt 0 220n
OP2 toned plus2 minus2 A rail=3.5
R7 toned minus2 1k
C6 toned top 1u
POT3 0 out top 100k 1)";

/// A JFET with another as its load, driving a third.
inline const std::string mu_amp = R"(
V1 vdd 0 DC 9
C1 in g1 22n
R1 g1 0 1M
J1 d1 g1 0 J201
J2 vdd g2 d1 J201
R2 vdd g2 1M
R3 g2 0 1M
C2 g2 d1 1u
C3 d1 g3 22n
R4 g3 0 1M
J3 d3 g3 0 2N5457
R5 vdd d3 4.7k
C4 d3 out 100n
R6 out 0 100k)";

/// Two gain stages and a direct-coupled cathode follower.
inline const std::string triode_cascade = R"(
V1 ht 0 DC 300
R1 in g1 68k
T1 p1 g1 k1 12AX7
R2 ht p1 100k
R3 k1 0 1.5k
C1 k1 0 22u
C2 p1 g2 22n
R4 g2 0 1M
T2 p2 g2 k2 12AX7
R5 ht p2 100k
R6 k2 0 820
T3 ht p2 k3 12AX7
R7 k3 0 100k
C3 k3 out 22n
R8 out 0 1M)";

}  // namespace reedbar::test
