package mx4q

import (
	"bufio"
	"cmp"
	"io"
	"math"
	"net"
	"testing"
	"testing/synctest"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/device/sim"
)

func TestChecksumsOfTheManual(t *testing.T) {
	for text, want := range map[string]string{"T-1000": "\x02T-1000\x03\xFB", "T-46EA": "\x02T-46EA\x03\xFC"} {
		if got := telegram(text); got != want {
			t.Errorf("%s: got %q", text, got)
		}
	}
}

// scripted opens a unit 2 that gives fixed replies.
func scripted(t *testing.T, replies map[string]string) device.Controller {
	host, far := net.Pipe()
	go func() {
		for in := bufio.NewReader(far); ; {
			text, err := in.ReadString(etx)
			if _, _ = in.ReadByte(); err != nil {
				return
			}
			answer := "\x06"
			if reply, has := replies[text[1:len(text)-1]]; has {
				answer += telegram(reply)
			}
			_, _ = io.WriteString(far, answer)
		}
	}()
	replies["@"], replies[`\`], replies["K"] = "@02", `\010B6A`, cmp.Or(replies["K"], "K000000")
	controller, err := Open(t.Context(), host, drive.Options{Addresses: []device.Axis{2}})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = controller.Close() })
	return controller
}

func TestRepliesOfTheManual(t *testing.T) {
	for _, c := range []struct {
		query, reply string
		want         device.Values
	}{
		{"A", "A0040", device.Values{"A": 64}},
		{"C", "C061F4A", device.Values{"KP": 6, "KI": 0x1F, "KD": 0x4A, "C": 0x061F4A}},
		{"D", "D004002", device.Values{"DVV": 0x40, "DII": 2}},
		{"E", "E00", device.Values{"E": 0}},
		{"E", "E10", device.Values{"E": restarted}},
		{"E", "E02", device.Values{"E": followingError}},
		{"F", "F0186", device.Values{"AXEQ": 1, "SWLIEN": 1, "STMOD": 2, "FIXPOS": 0, "F": jumpMode | 0x86}},
		{"I0", "I73", device.Values{"I0": 0b01110011}},
		{"I3", "I20", device.Values{"I3": 32}},
		{"J", "J00AB40", device.Values{"J": 0xAB40}},
		{"P", "P0023DA", device.Values{"P": 0x23DA}},
		{"T", "TF044AC", device.Values{"T": -0x0FBB54}},
		{"V", "V0880", device.Values{"V": 0x880}},
		{"V", "V4444", device.Values{"V": 0x4444}},
		{"X", "X3F2BAA", device.Values{"XII": 0x3F, "XDD": 0x2B, "XSS": 0xAA}},
		// The ends of section 12.2, and the forms that a negative K may have.
		{"P", "P7FFFFF", device.Values{"P": 8388607}},
		{"P", "P800000", device.Values{"P": -8388608}},
		{"P", "PFFFFFF", device.Values{"P": -1}},
		{"K", "KFFC000", device.Values{"K": -0x4000}},
		{"K", "K-004000", device.Values{"K": -0x4000}},
		{"K", "K004000", device.Values{"K": -0x4000}}, // with KVSgn
	} {
		synctest.Test(t, func(t *testing.T) {
			replies := map[string]string{"F": "F8000"}
			replies[c.query] = c.reply
			controller := scripted(t, replies)
			for name, want := range c.want {
				if got, err := controller.Read(t.Context(), 2, name); got != want || err != nil {
					t.Errorf("%s: %s is %d (%v), want %d", c.reply, name, got, err, want)
				}
			}
		})
	}
}

func TestIdentitySwitchesAndCaptureOfTheManual(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		controller := scripted(t, map[string]string{"B": "B6432AE", "I1": "I42"})
		if got := controller.Identity().Firmware; got != "1.11 (010B6A)" {
			t.Errorf("the firmware is %q", got)
		}
		if got, err := controller.Send(t.Context(), "B"); got != "B6432AE" {
			t.Errorf("B gives %q, %v", got, err)
		}
		if got, err := controller.(device.SwitchReader).ReadSwitches(t.Context(), 2); got["S"] != "01000010" {
			t.Errorf("the switches are %v, %v", got, err)
		}
	})
}

func TestStatusInWords(t *testing.T) {
	for _, c := range []struct {
		s, e, f    string
		state      device.State
		referenced bool
	}{
		{"S04", "E00", "F0000", device.Ready, true},
		{"S44", "E00", "F0186", device.Ready, true},
		{"S54", "E00", "F0000", device.Ready, false},
		{"S4C", "E00", "F0000", device.Ready, false},
		{"SD1", "E10", "F0000", device.Off, false},
		{"S45", "E08", "F0010", device.AtLimit, true},
		{"S46", "E08", "F0020", device.AtLimit, true},
		{"S44", "E00", "F0020", device.AtLimit, true},
		{"S45", "E08", "F0030", device.Fault, true},
		{"S45", "E08", "F0000", device.Fault, true},
		{"S45", "E80", "F0000", device.Fault, true},
		{"S45", "E40", "F0000", device.Fault, true},
		{"S41", "E02", "F0000", device.Fault, true},
	} {
		synctest.Test(t, func(t *testing.T) {
			got, err := scripted(t, map[string]string{"S": c.s, "E": c.e, "F": c.f, "P": "P000000"}).Status(t.Context(), 2)
			if err != nil || got[0].State != c.state || got[0].Referenced != c.referenced || got[0].Code != c.s+" "+c.e || got[0].Sentence == "" {
				t.Errorf("%+v: got %+v, %v", c, got, err)
			}
		})
	}
}

func TestSettingsGoOutAsTheManualPrintsThem(t *testing.T) {
	onAxis(t, func(r *rig) {
		for _, c := range []struct {
			changes device.Values
			want    string
		}{
			{device.Values{"A": 0x25}, "A25"},
			{device.Values{"A": 0x204}, "A204"},
			{device.Values{"V": 0x32C0}, "V32C0"},
			{device.Values{"B": 0x11F}, "B11F"},
			{device.Values{"KP": 2, "KI": 0x1E, "KD": 0x34}, "C021E34"},
			{device.Values{"DVV": 0x40, "DII": 2}, "D004002"},
			{device.Values{"J": 0x5402}, "J5402"},
			{device.Values{"J": -0x12}, "J-12"},
			{device.Values{"K": -0x4000}, "K-4000"},
			{device.Values{"L": -0x321}, "L-321"},
			{device.Values{"L": -0x10000, "U": 0x40000, "SWLIEN": 1}, "L-10000 U40000 F+04"},
			{device.Values{"O": 0xA3}, "OA3"},
			{device.Values{"T": 0x4A333}, "T4A333"},
			{device.Values{"T": -0x111}, "T-111"},
			{device.Values{"XII": 0x3F, "XDD": 0x2B, "XSS": 0xAA}, "X3F2BAA"},
			{device.Values{"Y": 0x3B}, "Y3B"},
		} {
			r.write(1, c.changes)
			r.hasSent(c.want)
		}
	})
}

// The driver has no use for these of its own, but passes them on.
func TestRawSequencesOfTheManual(t *testing.T) {
	for _, c := range []struct {
		lines []string
		want  device.Values
	}{
		{[]string{"A0025", "A00025"}, device.Values{"A": 0x25}},
		{[]string{"C40"}, device.Values{"KP": 0, "KI": 0, "KD": 0x40}},
		{[]string{"F01", "F1", "F+10", "F*CF", "F+4", "F-30"}, device.Values{"STMOD": 1, "SWLIEN": 1}},
		{[]string{"O A3", "O *84", "O +01", "O -20"}, device.Values{"O": 0x81}},
		{[]string{"BA02F36", "B*", "Z0", "Z+200", "Z-600"}, device.Values{"P": -0x400}},
		{[]string{"Z0", "Z+200", "Z-600", "Z+600"}, device.Values{"P": 0x200}},
		{[]string{"M1", "T30A6", "V3FF", "A3A", "G", "TFD3014", "G", "V68F3", "G"}, device.Values{"T": -0x2CFEC, "V": 0x68F3}},
		{[]string{"M1", "T4302F", "V100E", "AA2", "G", "H"}, device.Values{"A": 0xA2}},
		{[]string{"M1", "J5402", "G", "G", "H", "G", "J-12", "G", "G000000"}, device.Values{"J": -0x12}},
		{[]string{"M1", "V32C0", "M2", "V-2A63"}, device.Values{"V": 0x2A63}},
		{[]string{"M1", "T4000", "G", "M0"}, device.Values{"T": 4 * 4096}},
		{[]string{"V2000", "_*7C"}, device.Values{"V": 0x2000}},
		{[]string{"V2000", "_*3A"}, device.Values{"V": 0x1000, "A": 0x20, "C": 0x200220, "X": 0x404010, "E": memoryLost | restarted}},
	} {
		onRig(t, sim.Options{Axes: []int{1, 3}}, func(r *rig) {
			for _, text := range append([]string{"@3"}, c.lines...) {
				_, err := r.Send(r.t.Context(), text)
				r.must(err)
			}
			r.holds(3, c.want)
			r.holds(1, device.Values{"A": 0x20, "V": 0x1000, "T": 0})
		})
	}
}

func TestWorkedExamples(t *testing.T) {
	rpm := func(turns, lines float64) float64 { return turns / 60 * 4 * lines }
	for _, c := range []struct {
		name   string
		amount float64
		want   device.Raw
	}{
		{"A", rpm(1400, 1000) / 0.7, 0x24},    // 6.1
		{"A", 0.25 / 1024e-6 / 1024e-6, 0x40}, // under A
		{"V", rpm(1000, 1000), 0x4444},        // under V
		{"V", rpm(12.8, 1000), 0xE0},
		{"V", 249_023, 0xFF00},           // 3.7
		{"V", 60.3082 / 1024e-6, 0x3C4F}, // 12.3
		{"V", 58.4257 / 1024e-6, 0x3A6D},
		{"DVV", 0.25 / 1024e-6, 0x40},
		{"T", -86.3 / 0.314 * 1000, -0x43199}, // 6.2
		{"T", 2355274, 0x23F04A},              // 12.1
		{"XDD", 0x2B00, 0x2B},
		{"Y", 92.2, 0x3B},
		{"Y", 93.7, 0x3B}, // rounded down
	} {
		if got, err := Model().Encode(table().Find(c.name), c.amount, nil, nil); err != nil || got[c.name] != c.want {
			t.Errorf("%s for %g is %X (%v), want %X", c.name, c.amount, got[c.name], err, c.want)
		}
	}
	for lines, want := range map[float64]float64{500: 7470, 1000: 3735, 2500: 1494, 5000: 747} { // 3.7
		if got := 0xFF00 * Model().Scale(table().Find("V"), nil) / rpm(1, lines); math.Floor(got) != want {
			t.Errorf("the top speed with %g lines is %g rpm", lines, got)
		}
	}
	if got := 0x20 * Model().Scale(table().Find("I3"), nil); math.Floor(got) != 50 {
		t.Errorf("I20 is %g %%", got)
	}
	for _, c := range []struct {
		from, changes device.Values
		refused       bool
	}{ // 6.1 and 6.5
		{device.Values{"V": 0xFB70}, device.Values{"A": 0x48E}, false},
		{device.Values{"V": 0xFB70}, device.Values{"A": 0x48F}, true},
		{device.Values{"A": 0x48E}, device.Values{"V": 0xFB71}, true},
		{device.Values{"A": 0x48E}, device.Values{"V": 0}, false},
		{nil, device.Values{"A": 0}, true},
	} {
		if err := refusal(0, c.from, c.changes); (err != nil) != c.refused {
			t.Errorf("%+v: got %v", c, err)
		}
	}
}
