package sim_test

import (
	"strconv"
	"strings"
	"testing"
	"time"

	"stagewright/device/sim"
)

const (
	mx4qACK, mx4qNAK = "\x06", "\x15"

	mx4qPatience = 5 * time.Millisecond // for an acknowledgement, by section 4.2.1
	mx4qCycle    = 1024 * time.Microsecond
)

// mx4qHost speaks telegrams.
type mx4qHost struct{ *host }

// mx4qBus runs a test on the usual bus, after address 0 has taken the setup commands and shown its PwDwn.
func mx4qBus(t *testing.T, setup string, test func(h mx4qHost)) {
	t.Helper()
	simulate(t, "mx4q", sim.Options{Setup: strings.Fields("E " + setup)}, func(h *host) { test(mx4qHost{h}) })
}

func mx4qFrame(text string) string {
	var sum byte
	for _, b := range []byte(text + "\x03") {
		sum ^= b
	}
	return "\x02" + text + "\x03" + string([]byte{sum | 0x80})
}

// script sends space-separated commands. "S=S44" expects an answer, "S!" silence, and any other a bare ACK.
func (h mx4qHost) script(commands string) {
	h.t.Helper()
	for step := range strings.FieldsSeq(commands) {
		command, answer, asks := strings.Cut(step, "=")
		want := mx4qACK
		if asks {
			want += mx4qFrame(answer)
		} else if strings.HasSuffix(command, "!") {
			command, want = command[:len(command)-1], ""
		}
		h.wantBytes(mx4qFrame(command), mx4qPatience, want)
	}
}

// finish runs a script and waits until any finite motion is over.
func (h mx4qHost) finish(commands string) {
	h.t.Helper()
	h.script(commands)
	time.Sleep(time.Hour)
}

// read returns an answer's value, signed if it has six digits.
func (h mx4qHost) read(query string) int64 {
	h.t.Helper()
	reply := h.exchange(mx4qFrame(query), mx4qPatience)
	if len(reply) < 7 {
		h.t.Fatalf("%s: got %q", query, reply)
	}
	value, err := strconv.ParseInt(reply[3:len(reply)-2], 16, 64)
	if err != nil {
		h.t.Fatalf("%s: %v", query, err)
	}
	return value << 40 >> 40
}

// wantCount allows the one count by which section 3.3 lets a motor hunt.
func (h mx4qHost) wantCount(want int64) {
	h.t.Helper()
	h.wantNear("P", float64(h.read("P")), float64(want), 1)
}

// wantSpeed measures unit 0 over 100 cycles, in counts per cycle.
func (h mx4qHost) wantSpeed(want float64) {
	h.t.Helper()
	from := h.Probe(0).Position
	time.Sleep(100 * mx4qCycle)
	h.wantNear("the speed", (h.Probe(0).Position-from)/100, want, 0.05)
}

// endless gives unit 0 a table, on which any target can be reached.
func (h mx4qHost) endless() {
	h.t.Helper()
	h.attach(0, sim.Stage{Rotary: true, PerTurn: 2, Switches: 1, Start: 10})
}

func TestMX4QTakesThePrintedTelegrams(t *testing.T) {
	mx4qBus(t, "", func(h mx4qHost) {
		h.wantBytes("\x02T-1000\x03\xFB", mx4qPatience, mx4qACK)
		h.script("T=TFFF000")
		h.wantBytes("\x02T-46EA\x03\xFC", mx4qPatience, mx4qACK)
		h.script("T=TFFB916")
		h.wantBytes("\x02@\x03\xC3", mx4qPatience, "\x06\x02@00\x03\xC3")
	})
}

func TestMX4QRefusesDamagedTelegrams(t *testing.T) {
	mx4qBus(t, "", func(h mx4qHost) {
		for _, telegram := range []string{
			"\x02T-1000\x03\xFA", "\x02T-1000\x03\x7B", mx4qFrame(""), mx4qFrame("t10"), mx4qFrame("T1f"),
			mx4qFrame("?ASTAT"), mx4qFrame("T1\r"), mx4qFrame("@1 T5"), mx4qFrame("T" + strings.Repeat("0", 99)),
			"\x02@1\x03\x80",
		} {
			h.wantBytes(telegram, mx4qPatience, mx4qNAK)
		}
		h.wantBytes("T5\rG\r\x06\x02T77", mx4qPatience, "")
		h.script("T=T000000 E=E00 @=@00")
	})
}

func TestMX4QRepeatsAnAnswerOnNAK(t *testing.T) {
	mx4qBus(t, "", func(h mx4qHost) {
		h.script("A0 E=E01")
		h.wantBytes(mx4qNAK, mx4qPatience, mx4qFrame("E01"))
		h.script("A10")
		h.wantBytes(mx4qNAK, mx4qPatience, "")
	})
}

func TestMX4QOnlyTheSelectedUnitSpeaks(t *testing.T) {
	simulate(t, "mx4q", sim.Options{Axes: []int{1, 2, 3}, Setup: []string{"@3 V2000"}}, func(plain *host) {
		h := mx4qHost{plain}
		h.script("@! S! @2 @=@02 I1=I02 V=V1000 @3 V=V2000 I1=I03 M0 @1 E=E10 M1 Z8 B* S=S04 @0! S! @9! A0!")
		h.wantBytes("\x02S\x03\x80", mx4qPatience, "")
		h.script("@1 E=E00")
	})
}

func TestMX4QRefusesBadOptions(t *testing.T) {
	for want, o := range map[string]sim.Options{
		"no address 8":   {Axes: []int{8}},
		"given twice":    {Axes: []int{1, 1}},
		"at least one":   {Axes: []int{}},
		"1 to 7FFF":      {Setup: []string{"A0"}},
		"no unit has":    {Setup: []string{"@5 M1"}},
		"no valid comma": {Setup: []string{"m1"}},
	} {
		if _, err := sim.New("mx4q", o); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want %q", o, err, want)
		}
	}
}

func TestMX4QRegisters(t *testing.T) {
	const factory = "A=A0020 B=B000000 C=C200220 D=D000000 F=F0000 J=J000010 K=K000000 L=L000000 O=O00 " +
		"P=P000000 T=T000000 U=U000000 V=V1000 X=X404010 Y=Y60 "
	for name, script := range map[string]string{
		"factory":   factory + `\=\010B69 I0=I01 I3=I00 IA=I00`,
		"A":         "A40 A=A0040 A204 A=A0204 A0025 A=A0025 A24 A=A0024 A00025 A=A0025 A7FFF A=A7FFF A1 E=E00",
		"A and V":   "VFB70 A48E E=E00 A48F E=E01 VFB71 E=E01 A=A048E V=VFB70 V880 V=V0880 V0 E=E00",
		"B":         "BA02F36 B=BA02F36 B11F B=B00011F B6432AE B=B6432AE",
		"C":         "C061F4A C=C061F4A C021E34 C=C021E34 C40 C=C000040",
		"D":         "D004002 D=D004002 E=E00",
		"F":         "J1 F86 F=F0186 T0 F01 F=F0001 F+10 F=F0011 F3F F*CF F=F000F F3F F-30 F=F000F F1 F=F0001 FFF04 F=F0004",
		"modes":     "M2 F=F0200 M3 F=F0400 M1 F=F0000 M3 M0 F=F0000",
		"J":         "JAB40 J=J00AB40 J-12 J=JFFFFEE",
		"K":         "K10000 K=K010000 K-4000 K=KFFC000 F=F8000",
		"L and U":   "L-10000 L=LFF0000 L-321 L=LFFFCDF U40000 U=U040000",
		"O":         "OA3 O=OA3 O*84 O=O80 O+01 O=O81 O+20 O-20 O=O81",
		"T":         "TF044AC T=TF044AC T-1 T=TFFFFFF T-43199 T=TFBCE67 T/5 T=T000005",
		"X and Y":   "X3F2BAA X=X3F2BAA Y3B Y=Y3B Y7F Y1 X101 E=E00",
		"S":         "S=SD0 M1 Z0 S=S44 A0 S=S45 E=E01 S=S44 @1 S=SCA E=E10 E=E00 S=SC8",
		"restart":   "A30 T5 J7 M1 Z8 Z+9 _*7C E=E10 S=SD0 A=A0030 J=J000007 T=T000000 P=P000000 F=F0000",
		"reset":     "A30 V50 B1 C1 D1 F1 J1 K1 L1 O1 U1 X111 Y1 _*3A E=E30 E=E00 " + factory,
		"reselects": "@1 _*7C S! @1 E=E10",
	} {
		t.Run(name, func(t *testing.T) { mx4qBus(t, "", func(h mx4qHost) { h.script(script) }) })
	}
	mx4qBus(t, "", func(h mx4qHost) {
		h.wantBytes(mx4qFrame("O A3")+mx4qFrame("O *84"), 2*mx4qPatience, mx4qACK+mx4qACK)
		h.script("O=O80")
	})
}

func TestMX4QAcknowledgesWhatItRefuses(t *testing.T) {
	mx4qBus(t, "", func(h mx4qHost) {
		for command := range strings.FieldsSeq("A0 A8000 A10020 A000000000020 VFFDF G H I IB M M4 X804010 X400010 " +
			"X404000 Y0 Y80 Z Z9 Z5 _ _7C _*7F _*3B N Q1 T1000000") {
			h.script(command)
			if got := h.read("E"); got != 1 {
				t.Errorf("%s: E is %02X, want CmdErr", command, got)
			}
		}
		h.script("E=E00 A=A0020 V=V1000 X=X404010 Y=Y60 T=T000000")
	})
}
