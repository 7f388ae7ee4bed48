package windowtest

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"time"

	"stagewright/device/sim"
)

// user works one window with mouse and keys.
type user struct {
	*desktop
	bench   *bench
	program process
	window  string // its number on the X server

	questions, answers *os.File
	views              *json.Decoder
}

// open starts stagewright, and returns once its window has the focus.
func (d *desktop) open(args ...string) *user {
	path, err := built()
	if err != nil {
		d.t.Fatal(err)
	}
	asked, questions := d.pipe()
	answers, answer := d.pipe()
	cmd := exec.Command(path, args...)
	cmd.Dir, cmd.Env = d.home, []string{SpyVariable + "=1", "STAGEWRIGHT_HOME=" + d.home}
	u := &user{desktop: d, program: d.start(cmd, asked, answer), questions: questions, answers: answers, views: json.NewDecoder(answers)}
	if !eventually(func() bool {
		owner, _ := d.tryXdotool("getactivewindow", "getwindowpid")
		return owner == strconv.Itoa(cmd.Process.Pid) || u.program.hasEnded()
	}) || u.program.hasEnded() {
		d.t.Fatal("no window opens")
	}
	u.window = d.xdotool("getactivewindow")
	return u
}

// connected returns a user whose window shows the Move page of a new bench.
func connected(t trial, stage sim.Stage) *user {
	b := newBench(t, stage)
	u := newDesktop(t).open()
	u.bench = b
	u.connect()
	return u
}

// connect types the bench's path. The ports that the page lists are never touched.
func (u *user) connect() {
	u.t.Helper()
	u.enter("/dev/ttyUSB0, COM3 or tcp://host:port", u.bench.port)
	u.until("the Move page", func(v View) bool { return v.Page == "Move" })
}

func (u *user) look() (v View) {
	u.t.Helper()
	_ = u.answers.SetReadDeadline(time.Now().Add(patience))
	_, err := u.questions.Write([]byte{0})
	if err == nil {
		err = u.views.Decode(&v)
	}
	if err != nil {
		u.t.Fatal("the window doesn't answer:", err)
	}
	return v
}

func (u *user) until(what string, reached func(View) bool) (v View) {
	u.t.Helper()
	if !eventually(func() bool { v = u.look(); return reached(v) }) {
		u.t.Fatalf("waited in vain for %s; the focus is on %+v, and the window shows: %s", what, v.Focus, strings.ReplaceAll(v.Words, "\n", " | "))
	}
	return v
}

func (u *user) sees(words string) {
	u.t.Helper()
	u.until(words, func(v View) bool { return strings.Contains(v.Words, words) })
}

// await waits for something at the bench. It needs no window.
func (u *user) await(what string, reached func() bool) {
	u.t.Helper()
	if !eventually(reached) {
		commands := u.bench.since(0, "")
		u.t.Fatalf("waited in vain for %s; the stage is at %+v after %q", what, u.bench.Probe(1), commands[max(0, len(commands)-12):])
	}
}

// target says which control is meant. Of several, it is the last.
type target struct {
	kind  Kind
	label string
	first bool
}

func button(label string) target  { return target{kind: Button, label: label} }
func field(label string) target   { return target{kind: Field, label: label} }
func menu(title string) target    { return target{kind: MenuTitle, label: title} }
func sidebar(label string) target { return target{kind: Button, label: label, first: true} }

var jogForth = target{kind: HoldButton}

func (t target) String() string { return fmt.Sprintf("the %s %q", t.kind, t.label) }

// in returns the index among the controls, or -1 if it is missing or disabled.
func (t target) in(v View) int {
	found := -1
	for i, c := range v.Controls {
		if c.Kind == t.kind && c.Label == t.label && !c.Disabled && (found < 0 || !t.first) {
			found = i
		}
	}
	return found
}

// point brings the pointer onto a control, and follows it until it has stopped shifting.
func (u *user) point(t target) {
	u.t.Helper()
	var under Control
	u.until(t.String(), func(v View) bool {
		i := t.in(v)
		if i < 0 {
			return false
		}
		c := v.Controls[i]
		if c == under && c.Beyond == 0 {
			return true
		}
		under = c
		u.xdotool("mousemove", "--window", u.window, strconv.Itoa(c.X), strconv.Itoa(c.Y))
		if c.Beyond != 0 {
			u.xdotool("click", "--delay", "0", map[int]string{-1: "4", 1: "5"}[c.Beyond]) // the wheel
		}
		return false
	})
}

func (u *user) click(targets ...target) {
	u.t.Helper()
	for _, t := range targets {
		u.point(t)
		u.xdotool("mousedown", "1", "mouseup", "1")
	}
}

func (u *user) goTo(page string) {
	u.t.Helper()
	u.click(sidebar(page))
	u.until("the page "+page, func(v View) bool { return v.Page == page && !v.Covered })
}

// enter replaces the text of a field, and presses Enter.
func (u *user) enter(label, text string) {
	u.t.Helper()
	u.click(field(label))
	u.until("the focus in "+label, func(v View) bool { return v.Focus.Kind == Field && v.Focus.Label == label })
	u.press("ctrl+a")
	u.xdotool("type", "--delay", "0", "--", text)
	u.until("the typed text", func(v View) bool { return v.Focus.Text == text })
	u.press("Return")
}

// tab moves the focus on from a control with Tab or shift+Tab, and returns where it lands.
func (u *user) tab(key string, from Control) Control {
	u.t.Helper()
	u.press(key)
	return u.until(fmt.Sprintf("%s to leave %+v", key, from), func(v View) bool { return v.Focus.ID != from.ID }).Focus
}

// tabTo moves the focus to a control from nowhere. It goes backwards if a field lies on the way, which would end a jog.
func (u *user) tabTo(t target) {
	u.t.Helper()
	v := u.until(t.String(), func(v View) bool { return t.in(v) >= 0 })
	key, goal := "Tab", v.Controls[t.in(v)]
	way := slices.Concat(v.Controls[v.TabStart:], v.Controls)
	way = way[:slices.Index(way, goal)]
	if slices.ContainsFunc(way, func(c Control) bool { return c.Kind == Field }) {
		key = "shift+Tab"
	}
	for steps, focus := 0, v.Focus; focus.ID != goal.ID; steps++ {
		if steps > len(v.Controls) {
			u.t.Fatalf("%s never reaches %v", key, t)
		}
		focus = u.tab(key, focus)
	}
}

// ready waits until the window offers to move the axis.
func (u *user) ready() {
	u.t.Helper()
	u.until("the axis to be ready", func(v View) bool { return button("Go").in(v) >= 0 })
}

func (u *user) powerOn() {
	u.t.Helper()
	u.click(button("Power on"))
	u.ready()
	// A poll from before may still be on its way to the window. It is in once the next begins.
	now := u.bench.now()
	u.await("a poll", func() bool { return u.bench.got(now, "?ASTAT") })
	u.ready()
}
