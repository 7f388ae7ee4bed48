package gui

import (
	"testing"
	"time"
)

func TestAnOldPollNeverUndoesWhatAnActionHasShown(t *testing.T) {
	asUser(t, func(t *testing.T, u *user) {
		u.taps("PS 35")
		u.sees("Off")
		page := u.page.(*movePage)
		wait := func(pause time.Duration, check func()) {
			over := false
			time.AfterFunc(pause, func() { u.posted <- func() { over = true } })
			u.until("the pause", func() bool { check(); return over })
		}
		for round := range 100 { // at ever other moments of the poll
			wait(time.Duration(round)*13*time.Millisecond, func() {})
			powered := !page.axis.status.Powered
			page.togglePower()
			u.until("the action", u.free)
			wait(time.Second, func() {
				if page.axis.status.Powered != powered {
					t.Fatalf("round %d: the window has gone back to powered=%v", round, !powered)
				}
			})
		}
	})
}
