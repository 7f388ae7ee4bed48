package windowtest

import (
	"fmt"
	"testing"
)

// plusIcon labels the button that steps forth.
const plusIcon = "content-add.svg"

// repeats waits until the X server has repeated the held key many times, or until something is amiss.
func (u *user) repeats(amiss func() bool) {
	u.t.Helper()
	before := u.look().Keystrokes
	u.until("the key to repeat", func(v View) bool { return v.Keystrokes > before+25 || amiss() })
}

func TestKeyRepeat(t *testing.T) {
	try(t, func(t trial) {
		u := connected(t, endless)
		u.powerOn()
		u.run("doesn't make a jog stutter", func() {
			running := u.jog(arrowKey)
			u.repeats(func() bool { return u.bench.got(running, "STOP1") })
			u.stillJogs(running)
			arrowKey.release(u)
			u.stops(running)
			u.staysAtRest(u.bench.now())
		})
		u.run("doesn't start a stopped jog again", func() {
			running := u.jog(arrowKey)
			u.click(button("STOP"))
			u.stops(running)
			stood := u.bench.now()
			u.repeats(func() bool { return u.bench.got(stood, "PGO1") })
			u.staysAtRest(stood)
			arrowKey.release(u)
		})
		oneStep := func(key string) {
			start, from := u.bench.now(), u.bench.Probe(1).Position
			u.xdotool("keydown", key)
			u.await("the step", func() bool { return u.bench.got(start, "PGO1") })
			begun := u.bench.now()
			u.ready()
			u.repeats(func() bool { return u.bench.got(begun, "PGO1") })
			u.xdotool("keyup", key)
			u.staysAtRest(begun)
			if way := u.bench.Probe(1).Position - from; way < 999 || way > 1001 {
				u.t.Fatalf("a step of 1000 counts has gone %.0f", way)
			}
		}
		u.run("of Page Up makes one step", func() {
			u.ready()
			oneStep("Prior")
		})
		u.run("of Enter on the step button makes one step", func() {
			u.ready()
			u.tabTo(button(plusIcon))
			oneStep("Return")
		})
	})
}

// escapes presses Esc, and waits until every axis has been told to stop.
func (u *user) escapes(from string) {
	u.t.Helper()
	before := u.bench.now()
	u.press("Escape")
	u.await("a stop on Esc from "+from, func() bool {
		return u.bench.got(before, "STOP1") && u.bench.got(before, "STOP2") && u.bench.got(before, "STOP3")
	})
}

func TestEscStopsFromEveryControl(t *testing.T) {
	try(t, func(t trial) {
		u := connected(t, endless)
		u.powerOn()
		tried := map[int]bool{}
		// walk meets the frame only once, since Tab starts on the page.
		walk := func() {
			u.escapes("no control")
			before := len(tried)
			for focus, met := u.look().Focus, map[int]bool{}; ; {
				if focus = u.tab("Tab", focus); !tried[focus.ID] {
					u.escapes(fmt.Sprintf("the %s %q", focus.Kind, focus.Label))
				} else if left := untried(u.look(), tried); left == nil {
					break
				} else if met[focus.ID] {
					u.t.Fatalf("Tab never reaches %+v", left)
				}
				tried[focus.ID], met[focus.ID] = true, true
			}
			u.t.Logf("%d controls", len(tried)-before)
		}
		v := u.look()
		if len(v.Pages) == 0 || len(v.Tools) == 0 {
			t.Fatalf("the pages are %q and the tools %q", v.Pages, v.Tools)
		}
		for _, page := range v.Pages {
			u.run(page, func() { u.goTo(page); walk() })
		}
		for _, tool := range v.Tools {
			u.run(tool, func() {
				u.goTo("Tools")
				u.click(button(tool))
				u.until("the tool", func(v View) bool { return v.Page == tool })
				walk()
			})
		}
		u.run("a panel", func() {
			u.goTo("Move")
			u.click(button("Mode…"))
			u.until("the panel", func(v View) bool { return v.Covered })
			walk()
		})
		u.run("a moving stage stands", func() {
			u.goTo("Move")
			u.setOff()
			u.click(field("Position"))
			u.until("the focus", func(v View) bool { return v.Focus.Kind == Field })
			u.escapes("a field")
			u.await("the stage to stand", u.bench.stands)
		})
	})
}

func untried(v View, tried map[int]bool) (left []Control) {
	for _, c := range v.Controls {
		if !c.Disabled && !tried[c.ID] {
			left = append(left, c)
		}
	}
	return left
}
