package windowtest

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"stagewright/device/sim"
)

func TestMainJob(t *testing.T) {
	try(t, func(t trial) {
		const pathField = "File name, or a whole path"
		slide, err := filepath.Abs("../../paramset/testdata/ps90-slide.owd") // 2 mm a turn, 1.42 A
		if err != nil {
			t.Fatal(err)
		}
		u := connected(t, sim.Stage{PerTurn: 2, Travel: 2000, Start: 1, Switches: 2})

		u.click(button("Import a file…"))
		u.enter(pathField, slide)
		u.click(button("PS 90"), button("Continue"), button("Review…"), button("Write and save to FRAM"))
		u.powerOn()
		if !u.bench.got(0, "SAVEAXPA1") {
			t.Fatal("nothing was saved to FRAM")
		}

		u.click(button("Reference"))
		u.sees("Referenced")
		u.ready()
		zero := u.bench.Probe(1).Place
		if math.Abs(zero) > 0.5 {
			t.Fatalf("the reference run ends %.3f mm from the switch", zero)
		}

		running := u.jog(mouse)
		mouse.release(u)
		u.await("the jog to end", func() bool { return u.bench.got(running, "STOP1") && u.bench.stands() })
		u.ready()

		u.enter("Position", "1,5")
		u.sees("1.5000 mm")
		u.ready()
		// The high range is 3.3 A, and 43 % of that is 1.419 A.
		if p := u.bench.Probe(1); math.Abs(p.Place-zero-1.5) > 0.001 || math.Abs(p.PeakAmperes-1.419) > 0.001 || p.Crashed {
			t.Fatalf("from %.4f mm, the stage has come to %+v", zero, p)
		}

		export := filepath.Join(u.home, "slide.toml")
		u.goTo("Backups")
		u.click(button("Axis 1…"))
		u.enter(pathField, export)
		u.sees("Exported to")
		if text, err := os.ReadFile(export); !strings.Contains(string(text), "DRICUR = 43") {
			t.Fatalf("the export holds (%v):\n%s", err, text)
		}
		closing(u)
		u.exits()
	})
}
