package gui

import (
	"slices"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"stagewright/device/connect"
)

// tabsRound presses Tab from nowhere until it is back at its first stop.
func (u *user) tabsRound(page string) {
	u.unfocus()
	var stops []fyne.Focusable
	for u.presses(fyne.KeyTab); !slices.Contains(stops, u.native.Canvas().Focused()); u.presses(fyne.KeyTab) {
		focused := u.native.Canvas().Focused()
		path := u.pathTo(focused)
		if disableable, is := focused.(fyne.Disableable); path == nil || is && disableable.Disabled() {
			u.t.Fatalf("%s: Tab reaches a hidden or disabled %T", page, focused)
		}
		if slices.Contains(path, u.front().content()) && len(stops) > 0 && !slices.Contains(u.pathTo(stops[0]), u.front().content()) {
			u.t.Fatalf("%s: Tab doesn't start on the page", page)
		}
		top := float32(0)
		for _, around := range path {
			if list, is := around.(*container.Scroll); is && (top < 0 || top >= list.Size().Height) {
				u.t.Errorf("%s: a %T has the focus out of sight, at %v of %v", page, focused, top, list.Size().Height)
			}
			top += around.Position().Y
		}
		stops = append(stops, focused)
	}
	if u.native.Canvas().Focused() != stops[0] || !slices.Contains(stops, fyne.Focusable(u.menuBar.titles[0])) {
		u.t.Errorf("%s: Tab is caught on a %T", page, u.native.Canvas().Focused())
	}
}

func TestTabGoesRoundEveryPageInSight(t *testing.T) {
	asUser(t, func(_ *testing.T, u *user) {
		visited := map[pageID]bool{}
		visitPages := func() {
			for id, kind := range u.sidebar.kinds {
				if !visited[id] {
					visited[id] = true
					u.sidebar.goTo(id)
					u.until("the page "+kind.label, u.idle)
					u.tabsRound(kind.label)
				}
			}
		}
		visitPages()
		for _, model := range connect.Models() { // each has tools of its own
			u.sidebar.goTo(connectTab)
			u.connects(model.Name())
			visitPages()
			u.taps("Disconnect")
			u.until("the port to be free", u.idle)
		}
	})
}

func TestAHiddenControlLosesTheFocus(t *testing.T) {
	asUser(t, func(t *testing.T, u *user) {
		taps := 0
		u.tell(toneInfo, "", u.button("Once", func() { taps++; u.dismiss(); u.update() }))
		walk(u.notice.Container, func(o fyne.CanvasObject) {
			if b, is := o.(*button); is && b.Text == "Once" {
				u.native.Canvas().Focus(b)
			}
		})
		if u.presses(fyne.KeySpace, fyne.KeySpace); taps != 1 {
			t.Errorf("it was pressed %d times", taps)
		}
	})
}
