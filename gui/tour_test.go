package gui

import (
	"cmp"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"stagewright/device"
	"stagewright/device/connect"
	"stagewright/internal/locale"
)

// The tour visits every page with every controller, in every language. inspect_test.go has what it looks for.
func TestEveryPageFitsAndIsTranslated(t *testing.T) {
	for _, language := range locale.Languages() {
		tour := func(name string, visit func(*tourist)) {
			t.Run(language+"/"+name, func(t *testing.T) {
				asUser(t, func(_ *testing.T, u *user) { visit(u.startTour(language, name)) })
			})
		}
		tour("offline", (*tourist).withoutAController)
		for _, model := range connect.Models() {
			tour(model.ID(), func(u *tourist) { u.withController(model) })
		}
	}
}

func (u *tourist) withoutAController() {
	u.everyPage()
	u.showKeys()
	u.looksAt("keys")
	u.showAbout()
	u.looksAt("about")
	u.sidebar.goTo(catalogTab)
	u.taps("LTM80P-300-HSM")
	u.looksAt("catalog entry")
	u.taps("Type it in…")
	u.looksAt("own entry")
	u.sidebar.goTo(switchesTab)
	for _, model := range connect.Models() {
		u.taps(model.Name())
		u.looksAt("switches " + model.ID())
	}
	slide, _ := filepath.Abs("../paramset/testdata/ps90-slide.owd")
	u.sidebar.goTo(fileTab)
	u.taps("Open a file…")
	u.looksAt("picker")
	u.picks(slide)
	u.taps("PS 90")
	u.looksAt("source")
	u.taps("Continue")
	u.looksAt("open file")
	for _, model := range connect.Models() {
		u.sidebar.goTo(fileTab)
		u.taps("Convert…", model.Name(), "Review…")
		u.looksAt("convert " + model.ID())
	}
}

func (u *tourist) withController(model device.Model) {
	u.taps(model.Name())
	u.until("the controller", u.entered)
	u.looksAt("connected")
	u.sidebar.goTo(parametersTab).(*parametersPage).showGroup(stageGroup)
	u.looksAt("stage form")
	u.taps("Move", "Mode…")
	u.looksAt("reference modes")
	u.setsUp(cmp.Or(map[string]string{"mx4q": "DRTM65-D35-HiDS"}[model.ID()], "LTM80P-300-HSM"))
	u.sidebar.goTo(scopeTab) // which records from then on
	u.movesAbout()
	u.everyPage()

	p := u.sidebar.goTo(parametersTab).(*parametersPage)
	for _, group := range slices.Sorted(maps.Keys(p.tabs)) {
		if p.tabs[group].Visible() {
			p.tabs[group].tapped()
			u.looksAt("parameters " + group)
		}
	}
	u.sidebar.goTo(backupsTab)
	u.taps("Before a set-up")
	u.looksAt("backup")
	u.taps("Close", "Undo the last write…")
	u.looksAt("undo")
	if _, has := u.sidebar.kinds[functionsTab]; has {
		var groups []string
		for _, f := range model.(device.Repertoire).Functions() {
			groups = append(groups, f.Group)
		}
		u.sidebar.goTo(functionsTab)
		for _, group := range slices.Compact(groups) {
			u.taps(group)
			u.looksAt("functions " + group)
		}
	}
	u.saveReport()
	u.looksAt("report")
	u.sidebar.goTo(terminalTab)
	u.taps("Without polling")
	u.looksAt("traffic")
	if _, has := u.sidebar.kinds[pathTab]; has {
		u.tunes()
	}
}

// everyPage goes through the sidebar and the tools.
func (u *tourist) everyPage() {
	for _, id := range slices.Sorted(maps.Keys(u.sidebar.kinds)) {
		u.sidebar.goTo(id)
		u.looksAt("page " + pageNames[id])
	}
}

var pageNames = strings.Fields("connect setup move parameters compare file catalog backups switches tools tune sequences scope functions signals terminal together path programs positions")

func (u *tourist) setsUp(stage string) {
	p := u.sidebar.goTo(setupTab).(*setupPage)
	u.taps(stage)
	for _, step := range []string{"stage", "motor", "switches", "motion", "review"} {
		u.looksAt("setup " + step)
		if step == "motor" && p.next.Disabled() {
			u.types("Rated current", "1")
		}
		if p.next.Disabled() {
			u.t.Fatalf("the wizard doesn't go on from its step %s:\n%s", step, wordsOf(u.native.Content()))
		}
		p.next.Tapped(nil)
	}
	u.sees("Ready for the first motion?")
	u.looksAt("setup ready")
	u.taps("Yes, move the stage")
	u.sees("The right way, but another distance:")
	u.looksAt("setup question")
	u.taps("Yes")
	u.sees(tr("Axis %d is set up", u.session.selected))
	u.looksAt("setup done")
}

// movesAbout leaves something to see in the traces.
func (u *tourist) movesAbout() {
	p := u.sidebar.goTo(moveTab).(*movePage)
	targets := []string{"0.5"}
	if *picturesFolder != "" && u.session.model.ID() == "ps35" {
		targets = []string{"104", "116", "108", "112.5"}
	}
	for _, target := range targets {
		u.waits(1500 * time.Millisecond)
		p.controls.target.showNumber(target)
		u.taps("Go")
		u.until("the move's end", u.free)
	}
}

func (u *tourist) tunes() {
	u.sidebar.goTo(pathTab)
	u.taps("Example")
	u.looksAt("path example")
	u.sidebar.axes[2].tapped()
	u.sidebar.goTo(tuneTab)
	u.taps("Power on", "Propose gains")
	u.looksAt("tune question")
	u.taps("Yes, move the stage")
	u.looksAt("tune proposal")
	u.taps("Try these gains")
	u.looksAt("tune tried")
}
