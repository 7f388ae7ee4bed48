package pwx

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"stagewright/device"
	"stagewright/device/sim"
)

func texts(findings []device.Finding, severity device.Severity) (all string) {
	for _, f := range findings {
		if f.Severity == severity {
			all += f.Text + "\n"
		}
	}
	return all
}

// wantWords expects the words in the text, and no text for no words.
func wantWords(t *testing.T, subject, got, words string) {
	t.Helper()
	if !strings.Contains(got, words) || words == "" && got != "" {
		t.Errorf("%q gives %q, want %q", subject, got, words)
	}
}

func TestCheckTakesTheManualsSequencesAndNamesFaults(t *testing.T) {
	for text, fault := range map[string]string{
		"MC A5 V10 L3 CV5 CV15 G N CV0 G MPI A15 V6 D50000 G": "",
		"osb0 gh1 xr2":                        "",
		"osb0 l1 gh1 n mpi a5 v5 d50000 g":    "",
		"MPI A5 V10 D500000 G IF1 XR1 XR2":    "",
		"L20 MPI A5 V10 D500000 G IF2 Y N":    "",
		"MC H+ A3 V5 CTM5 CV0 G H G":          "",
		"MPI A33 V10 D25600 G\r\nD-25000 G":   "",
		"MC A5 V5 CO11 CV1 CO10 G SN113 A.01": "",
		"osb0 gh1 mpi a5 v5 d50000 g":         "cannot follow GH", // the manual's illegitimate one
		"A100":                                "0.01 to 99.99", "V37.001": "0.001 to 37", "A1.234": "2 decimals", "D1.5": "whole number", "V-1": "V takes", "V": "V takes",
		"G1": "no number", "O12": "10, 11, 20", "H1": "+, - or nothing", "PM": "no command", "MPIA5": "no command", "L0 N": "1 to 64000",
		"L2 G": "no N", "G N": "belongs to a loop", "L2 L2 N N": "inside another", "L2 XR1 N": "inside a loop", "IF1": "after it",
		"Z": "reset", "F": "deaf", "XD1 G": "leave out XD", "G XT": "leave out XD", "1G": "no address", "V 5": "no space", "V1,5": "a point",
	} {
		wantWords(t, text, texts(model{}.CheckSequence(text).Findings, device.Refusal), fault)
	}
}

func TestBytesCountEachCommandWithItsDelimiter(t *testing.T) {
	full := strings.Repeat("v1\n\t ", 85)
	if d := (model{}).CheckSequence(full); d.Bytes != 255 || !d.Storable || len(d.Findings) > 0 || len(d.Text) != 254 {
		t.Errorf("got %+v", d)
	}
	if d := (model{}).CheckSequence(full + "G"); d.Bytes != 257 || d.Storable {
		t.Errorf("got %+v", d)
	}
}

func TestWarningsFollowJumps(t *testing.T) {
	held := device.Sequences{0: "TEST", 1: "LD3 XR2", 2: "MPI A1 V1 D5 G", 3: "G IF1 XR2 XR4", 4: "XR3", 5: "MC A1 V1 G", 6: "MC A1 V1 CV0 G SZ1", 7: "IF1 XR0 V1"}
	for number, warning := range []string{"TEST", "both limit switches", "", "in a circle", "in a circle", "leaves the motor running", "", "TEST"} {
		wantWords(t, held[number], texts(model{}.CheckRun(held, number), device.Warning), warning)
	}
	held[6] = "SZ1 V2"
	for choice, warning := range map[device.Raw]string{-1: "factory's power-up choice", 1: "ignores both", 2: "moves the motor", 6: "", 7: "TEST", 8: ""} {
		wantWords(t, setCommand("XP", choice), texts(model{}.CheckPowerUp(held, device.Values{"XP": choice}), device.Warning), warning)
	}
}

func TestNoStorableTextActsOutsideItsDefinition(t *testing.T) {
	pieces := []string{"A5", "V1", "D999", "G", "G", "TEST", "K", "Z", "F", "X", "T", "XT", "xt", "XD2", "1", "0", " ", " ", " ", " ", " ", " ", "\r", "\n", "\x00", "*", "\u0085", "ſ"}
	random, stored := rand.New(rand.NewPCG(7, 1)), 0
	onRig(t, sim.Options{Axes: []int{0, 1}, Setup: []string{"A5 V1 D25600"}}, func(r *rig) {
		old := ""
		for range 150 {
			text := ""
			for range 6 {
				text += pieces[random.IntN(len(pieces))]
			}
			draft := model{}.CheckSequence(text)
			if err := r.WriteSequence(r.t.Context(), 0, 3, old, text); (err == nil) != draft.Storable {
				r.t.Fatalf("%q gives %v", text, err)
			} else if err == nil {
				old, stored = draft.Text, stored+1
			}
		}
		r.standsAt(0, 4)
		r.standsAt(1, 4)
		r.stores(0, 2, "")
		r.stores(0, 3, old)
	})
	if stored < 20 || stored > 130 {
		t.Errorf("%d of 150 texts were stored, which tries only one side", stored)
	}
}

func TestLexiconHasTheManualsCommands(t *testing.T) {
	// The command summary, and RM, which only the description has.
	want := strings.Fields(`A AC C CA CO CTM CTR CV D DC DD DN DS E F G GH H IF K L LD LS MC MPI MPA N O OSB PS PR PZ RA RB RC RS RV
		S SCA SN SSA ST SZ T TEST TR TS U V VC VS WV XC XD XP XR XT XU Y Z RM`)
	var got []string
	for _, c := range (model{}).Commands() {
		_, explained := grammar[c.Name]
		if got = append(got, c.Name); c.Help == "" || (c.Page == "" || c.Shell == "") == (c.Reason == "") || explained == (c.Name == "DN" || c.Name == "LS") {
			t.Errorf("incomplete: %+v", c)
		}
	}
	if slices.Sort(got); !slices.Equal(got, slices.Sorted(slices.Values(want))) {
		t.Errorf("got %v", got)
	}
}

func TestTrafficIsExplained(t *testing.T) {
	listener := model{}.Listen()
	for _, c := range []struct {
		sent          bool
		text, meaning string
		polling       bool
	}{
		{true, "3V1.5 3G", "Axis 3: Sets the speed to 1.5 rev/s. Starts the move", false},
		{false, "3V1.5 3G", "Echo", false},
		{true, "3PR", "Axis 3: Asks for the position", true},
		{false, "*3:-25", "The position is -25 steps", true},
		{false, "L+", "The positive limit switch has ended a move", false},
		{true, "3RA1", "Axis 3: Asks for the limit, home and trigger inputs", true},
		{false, "*30x0c", "Inputs: HOME, TR1", true},
		{false, "*3:0x00", "Inputs: none", true},
		{true, "3RA4", "Axis 3: Asks for the resolution and the waveform", false},
		{false, "*3:0x42", "20000 steps a turn, waveform 4", false},
		{true, "3XU1", "Axis 3: Asks for sequence 1", false},
		{false, "*3:TEST", "Tells sequence 1", false},
	} {
		if got := listener.Hear(c.sent, []byte(c.text+"\r")); len(got) != 1 || got[0] != (device.Message{Text: c.text, Meaning: c.meaning, Polling: c.polling}) {
			t.Errorf("%q gives %+v", c.text, got)
		}
	}
}
