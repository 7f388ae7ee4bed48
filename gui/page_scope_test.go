package gui

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"fyne.io/fyne/v2"

	"stagewright/internal/recording"
	"stagewright/plotting"
)

func TestTheScopeRecordsAMoveFromAnotherPageAlsoWhilePaused(t *testing.T) {
	asUser(t, func(t *testing.T, u *user) {
		u.taps("PS 35", "Move")
		u.sidebar.goTo(scopeTab)
		u.sees("This axis has no following error")
		if plots := u.page.(*scopePage).chart.plots; len(plots) != 2 {
			t.Errorf("an open loop has %d plots", len(plots))
		}

		u.taps("Axis 3", "Pause")
		p := u.page.(*scopePage)
		u.taps("Move", "Power on")
		u.until("the power", func() bool { return u.free() && p.scope.status.Powered })
		u.page.(*movePage).controls.target.SetText("1500")
		u.taps("Go")
		u.until("the move's end", u.free)
		u.sidebar.goTo(scopeTab)
		underWay := func(point plotting.Point) bool { return point.Y > 100 && point.Y < 1400 }
		if slices.ContainsFunc(p.chart.plots[0].Series[0].Points, underWay) {
			t.Error("the paused picture has changed")
		}
		u.taps("Go live")
		if !slices.ContainsFunc(p.chart.plots[0].Series[0].Points, underWay) || len(p.chart.plots[2].Series[0].Points) == 0 {
			t.Errorf("the move is missing from %v", p.chart.plots)
		}

		path := filepath.Join(t.TempDir(), "scope.csv")
		u.taps("Export…")
		u.picks(path + ".jpg")
		u.sees("end the name with .png, .svg or .csv")
		u.picks(path)
		u.sees("Exported to", "a second")
		if table, _ := os.ReadFile(path); !strings.HasPrefix(string(table), "Time (s),Position (counts),Velocity (counts/s),Time (s),Following error (counts)\n0,0,0,") {
			t.Errorf("the export holds:\n%s", table)
		}

		p.chart.raster.Generator(800, 400)
		p.chart.Dragged(&fyne.DragEvent{Dragged: fyne.NewDelta(20, 0)})
		u.sees("Paused")

		// Two hours pass, with no turn for the poll in between.
		start := time.Now()
		for second := range 7200 {
			p.scope.trace.add(start.Add(time.Duration(second)*time.Second), p.scope.status.Progress)
		}
		if kept := p.scope.trace.log.Position; kept.Last().At-kept[1].At != recording.Longest {
			t.Errorf("it keeps from %v to %v", kept[0].At, kept.Last().At)
		}
	})
}
