package standalone

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/synctest"

	"stagewright/device/ps3x"
	"stagewright/device/sim"
	"stagewright/internal/fault"
)

const (
	codeA = "00112233445566778899AABBCCDDEEFF"
	codeB = "0102030405060708090A0B0C0D0E0F10"
	bytes = "00 11 22 33 44 55 66 77 88 99 AA BB CC DD EE FF"
)

func read(t *testing.T, text string) (Listing, error) {
	path := filepath.Join(t.TempDir(), "sample.hex")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return ReadFile(path)
}

func TestListingsAsPeopleSaveThem(t *testing.T) {
	for text, first := range map[string]int{
		codeA + "\n" + codeB: 0,
		"\ufeff" + strings.ToLower(bytes) + "\r\n\r\n" + codeB + " // the end\r\n\x1a":     0,
		"SAEXEC0\nSALOAD11= " + codeA + " ; go home\nsaload12=" + codeB + "\nSACHKS\n":     11,
		"Pr\xfcfstand 2026-01-02\nLine;Code\n1;\"" + codeA + "\";\n2;0x" + codeB + "\n;\n": 1,
		"; remark\n10 " + bytes + "\n11\t" + codeB:                                         10,
		"0007: 0x" + strings.ReplaceAll(bytes, " ", ", 0x") + "\n0008: " + codeB:           7,
	} {
		got, err := read(t, text)
		if err != nil || len(got.Lines) != 2 || got.First() != first || got.Last() != first+1 || got.Lines[0].Code[15] != 0xFF || got.Lines[1].Code[9] != 0x0A {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
}

func TestBadListingsAreRefusedWithTheirLine(t *testing.T) {
	for text, words := range map[string]string{
		"":                          "no program lines",
		"Move axis one\nWait\n":     "no program lines",
		codeA + "\n\n" + codeB[:31]: "line 3: it has 31 hex digits",
		strings.Replace(codeA, "55", "5O", 1) + "\n" + codeB: "line 1: \"001122",
		strings.Replace(bytes, "55", "5O", 1) + "\n" + codeB: "line 1: \"00 11",
		codeA + "\nPGO1":                    "line 2: \"PGO1\" is not hex",
		"1=" + codeA + "\n3=" + codeB:       "line 2: program line 3 follows 1",
		"1=" + codeA + "\n1=" + codeB:       "line 2: program line 1 follows 1",
		"10 " + bytes + "\n11 " + bytes[3:]: "line 2: some lines have a number",
		"0;4,00001E+30\n1;" + codeB:         "line 1: a spreadsheet",
		"0,none\n1," + codeB:                "line 1: \"0,none\" is not hex",
		"#REF!;" + codeA + "\n1;" + codeB:   "line 1: \"#REF!\" is no line number",
		"70000=" + codeA:                    "no line number",
		"# " + opening + " 1\n0=" + codeA:   "line 2: the file is cut off",
		"# " + opening + " 2\n0=" + codeA:   "update it",
	} {
		if _, err := read(t, text); !fault.IsInput(err) || !strings.Contains(err.Error(), words) {
			t.Errorf("%q: got %v, want %q", text, err, words)
		}
	}
}

func TestFormat1StaysReadable(t *testing.T) {
	stored, err := os.ReadFile("testdata/format-1.txt")
	listing, notRead := ReadFile("testdata/format-1.txt")
	if err := errors.Join(err, notRead); err != nil || listing.Name != "sample.hex" || listing.Last() != 2 || listing.Text() != strings.ReplaceAll(string(stored), "\r", "") {
		t.Errorf("got %v, %v", listing, err)
	}
}

func TestFlagLists(t *testing.T) {
	if got, err := ParseFlags("2-4, 38"); err != nil || !slices.Equal(got, []int{2, 3, 4, 38}) {
		t.Errorf("got %v, %v", got, err)
	}
	for _, text := range []string{"4-2", "x", "-1", "0-256", "1-"} {
		if _, err := ParseFlags(text); !fault.IsInput(err) {
			t.Errorf("%q: got %v", text, err)
		}
	}
}

func TestACancelledLoadKeepsTheOldCopyAndBlocksTheStart(t *testing.T) {
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	old, err := ReadFile("testdata/format-1.txt")
	must(err)
	fresh, err := read(t, codeB+"\n"+codeA+"\n"+codeA)
	must(err)
	synctest.Test(t, func(t *testing.T) {
		simulator, err := sim.New("ps35", sim.Options{})
		must(err)
		controller, err := ps3x.Open(t.Context(), simulator.Connect(), ps3x.Options{})
		must(err)
		defer func() { must(controller.Close()) }()
		shelf, err := Open(controller, t.TempDir())
		must(err)
		oldCopy, err := shelf.Load(t.Context(), old, nil)
		must(err)

		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		_, cancelled := shelf.Load(ctx, fresh, func(done, _ int) {
			if done == 1 {
				cancel()
			}
		})
		_, notStepped := shelf.Step(t.Context(), 0)
		_, notRead := shelf.Loaded()
		for _, err := range []error{cancelled, shelf.Start(t.Context()), notStepped, notRead} {
			if err == nil || !strings.Contains(err.Error(), "half a program") {
				t.Errorf("got %v", err)
			}
		}

		kept, err := ReadFile(oldCopy)
		must(err)
		_, err = shelf.Load(t.Context(), kept, nil)
		must(errors.Join(err, shelf.Start(t.Context())))
		if held, err := simulator.Inspect(0, "program"); err != nil || !strings.HasPrefix(held, "0="+codeA+"\n1="+codeB) {
			t.Errorf("the controller holds %q (%v)", held, err)
		}
	})
}
