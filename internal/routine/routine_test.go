package routine

import (
	"context"
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"stagewright/catalog"
	"stagewright/device"
	"stagewright/device/connect"
	"stagewright/internal/fault"
	"stagewright/paramset"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func done(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// slide has 200 full steps a millimetre.
func slide(name string) catalog.Stage {
	one := must(catalog.ParseFraction("1"))
	return catalog.Stage{Name: name, Kind: catalog.Linear, Pitch: one, Gear: one, Steps: 200}
}

// onBench has a powered axis 1 of 10000 counts/mm, with the stored sample of positions.
func onBench(t *testing.T, test func(*testing.T, paramset.Bench)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		c := must(connect.Open(t.Context(), connect.Options{Port: "sim:ps35", Home: t.TempDir()}))
		defer func() { done(t, c.Close()) }()
		b := paramset.Bench{Controller: c.Controller, Folder: c.Folder}
		done(t, b.SetStage(1, slide("Slide")))
		done(t, os.WriteFile(filepath.Join(b.Folder, "positions.toml"), must(os.ReadFile("testdata/positions-1.toml")), 0o600))
		done(t, b.Controller.PowerOn(t.Context(), 1))
		test(t, b)
	})
}

func TestPositionsBelongToTheStageAndOutlastItsMicrosteps(t *testing.T) {
	onBench(t, func(t *testing.T, b paramset.Bench) {
		p := Positions{b.Folder, 1, must(b.View(t.Context(), 1))}
		done(t, p.Keep("Probe 2", -2500))
		done(t, p.Keep("probe 2", 2500))
		p.View = p.View.With(device.Values{"MCSTP": 10})
		if got := must(p.List()); !slices.Equal(got, []Position{{"loading", 3000}, {"probe 2", 500}}) { // 1.5 mm and 0.25 mm
			t.Errorf("got %v", got)
		}
		done(t, p.Remove("LOADING"))
		for _, err := range []error{p.Remove("loading"), p.Keep("5mm", 1), p.Keep("", 1)} {
			if !fault.IsInput(err) {
				t.Errorf("got %v", err)
			}
		}
		p.View.Stage = new(slide("Other"))
		if got := must(p.List()); !slices.Equal(got, []Position{{"loading", 14000}}) {
			t.Errorf("the other stage has %v", got)
		}
	})
}

func TestANewerPositionsFileIsLeftAlone(t *testing.T) {
	p := Positions{t.TempDir(), 1, paramset.View{Model: connect.Models()[0]}}
	done(t, os.WriteFile(p.path(), []byte("format = 2"), 0o600))
	if err := p.Keep("a", 1); !fault.IsInput(err) || string(must(os.ReadFile(p.path()))) != "format = 2" {
		t.Errorf("got %v", err)
	}
}

// The sample is of format 1. Every later version must run it.
func TestARunLogsEachStepOfEachRound(t *testing.T) {
	onBench(t, func(t *testing.T, b paramset.Bench) {
		run := must(Prepare(t.Context(), b, must(ReadFile("testdata/run-1.txt")), 1))
		var records []Record
		done(t, run.Do(t.Context(), nil, func(r Record) { records = append(records, r) }))
		var places []string
		for _, r := range records {
			places = append(places, r.Position)
		}
		if want := []string{"1.5000", "1.2500", "", "1.0000", "", "0.0000"}; !slices.Equal(places, want) || run.Length() != len(want) {
			t.Errorf("it stood at %q, want %q", places, want)
		}
		if line := strings.Split(string(CSV(records)), "\n")[5]; !strings.HasSuffix(line, ",4,2,wait 500ms,,,,0.500,done") {
			t.Errorf("the second wait is logged as %q", line)
		}
	})
}

func TestAStopDuringAWaitEndsTheRun(t *testing.T) {
	onBench(t, func(t *testing.T, b paramset.Bench) {
		ctx, cancel := context.WithCancelCause(t.Context())
		time.AfterFunc(10*time.Second, func() { cancel(device.ErrStopped) })
		var last Record
		err := must(Prepare(ctx, b, must(parse("wait 1m\nmove by 1mm")), 1)).Do(ctx, nil, func(r Record) { last = r })
		if position := must(b.Controller.Status(t.Context(), 1))[0].Position; !errors.Is(err, device.ErrStopped) || last.Failure != "stopped" || position != 0 {
			t.Errorf("got %v at %d, after %+v", err, position, last)
		}
	})
}

func TestNothingMovesUnlessTheWholeListIsSound(t *testing.T) {
	for text, want := range map[string]string{
		"move to nowhere": `line 2: "nowhere" is not a number`, "move by 1,000mm": "line 2", "move 2 by 1mm": "needs the axis's stage",
		"move 7 by 1": "no axis 7", "wait 2": "line 2", "repeat 0": "no count", "repeat 2\nrepeat 2": "line 3: there is nothing to repeat",
		"jump": "is no step", "format 2": "format 2", "move 2 by 5": "The motor is off",
	} {
		onBench(t, func(t *testing.T, b paramset.Bench) {
			steps, err := parse("move by 1mm\n" + text)
			var run *Run
			if err == nil {
				run, err = Prepare(t.Context(), b, steps, 1)
			}
			if err == nil {
				err = run.Do(t.Context(), nil, func(r Record) { t.Errorf("%q ran %v", text, r.Step) })
			}
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%q: got %v, want %q", text, err, want)
			}
		})
	}
}

func TestAListThatIsReadSurvivesASave(t *testing.T) {
	const alphabet = "0123 #=:\n\tmtoé"
	random, path, read := rand.New(rand.NewPCG(7, 7)), filepath.Join(t.TempDir(), "run.txt"), 0
	for range 200 {
		text := []rune(string(must(os.ReadFile("testdata/run-1.txt"))))
		text[random.IntN(len(text))] = []rune(alphabet)[random.IntN(len([]rune(alphabet)))]
		steps, err := parse(string(text))
		if err != nil {
			continue
		}
		read++
		done(t, WriteFile(path, steps))
		if !slices.EqualFunc(steps, must(ReadFile(path)), func(a, b Step) bool { return a.String() == b.String() }) {
			t.Errorf("%q came back changed", string(text))
		}
	}
	if read == 0 {
		t.Error("none was read")
	}
}
