package gui

import (
	"context"
	"encoding/json"
	"fmt"
	"image"
	"log"
	"maps"
	"os"
	"runtime/pprof"
	"slices"
	"testing"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/app"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"golang.org/x/sys/unix"

	"stagewright/device"
	"stagewright/device/connect"
)

// TestMain becomes a real window when internal/bench asks for a scenario, since Fyne needs the main goroutine.
func TestMain(m *testing.M) {
	if order := os.Getenv("STAGEWRIGHT_BENCH"); order != "" {
		playScenario(order)
		return
	}
	m.Run()
}

// stopwatch works a real window from outside its UI thread.
type stopwatch struct {
	*window
	speck    *canvas.Raster // tells when a frame is drawn
	drawn    chan struct{}  // nil while no frame is awaited
	readings map[string]float64
}

// playScenario connects, prints the scenario's readings as JSON, and leaves the window open.
func playScenario(text string) {
	var order struct{ Scenario, Profile, Port, Model string }
	if err := json.Unmarshal([]byte(text), &order); err != nil {
		log.Fatal(err)
	}
	app.SetMetadata(fyne.AppMetadata{ID: "org.stagewright.bench", Migrations: map[string]bool{"fyneDo": true}})
	s := &stopwatch{window: newWindow(app.New(), os.Getenv("STAGEWRIGHT_HOME"), fyne.Do), readings: map[string]float64{}}
	s.speck = canvas.NewRaster(func(int, int) image.Image {
		if drawn := s.drawn; drawn != nil {
			s.drawn = nil
			fyne.Do(func() { close(drawn) }) // which runs once this frame is on the screen
		}
		return image.NewRGBA(image.Rect(0, 0, 1, 1))
	})
	s.speck.Resize(fyne.NewSquareSize(1))
	s.native.SetContent(container.NewStack(s.native.Content(), container.NewWithoutLayout(s.speck)))
	go func() {
		s.toFrame(func() { s.connect(connect.Options{Port: order.Port, Model: order.Model}) })
		s.workers.Wait()
		s.toRest()
		s.require("it is connected", s.entered)
		if order.Profile != "" {
			startProfile(order.Profile)
		}
		map[string]func(){"idle": func() {}, "pages": s.switchPages, "updates": s.countUpdates, "size": s.browse}[order.Scenario]()
		pprof.StopCPUProfile()
		if err := json.NewEncoder(os.Stdout).Encode(s.readings); err != nil {
			log.Fatal(err)
		}
	}()
	s.native.ShowAndRun()
	if err := s.shutDown(); err != nil {
		log.Fatal(err)
	}
}

func startProfile(path string) {
	file, err := os.Create(path)
	if err == nil {
		err = pprof.StartCPUProfile(file)
	}
	if err != nil {
		log.Fatal(err)
	}
}

func (s *stopwatch) require(what string, holds func() bool) {
	fyne.DoAndWait(func() {
		if !holds() {
			log.Fatalf("expected that %s; the window shows:\n%s", what, wordsOf(s.native.Content()))
		}
	})
}

// toFrame returns the ms from asking the UI thread for an action to the end of the frame that shows it.
func (s *stopwatch) toFrame(action func()) float64 {
	start, drawn := time.Now(), make(chan struct{})
	fyne.Do(func() {
		action()
		s.drawn = drawn
		s.speck.Refresh()
	})
	<-drawn
	return time.Since(start).Seconds() * 1000
}

// toRest leaves time for a page's short look at the disk, and for the frame that follows it.
func (s *stopwatch) toRest() {
	time.Sleep(30 * time.Millisecond)
	s.toFrame(func() {})
}

// note also takes the UI thread's processor time, which other programs hardly disturb.
func (s *stopwatch) note(name string, action func()) {
	before := uiThreadTime()
	s.readings[name] = s.toFrame(action)
	s.readings["processor time of "+name] = (uiThreadTime() - before).Seconds() * 1000
	s.toRest()
}

func uiThreadTime() time.Duration {
	var now unix.Timespec
	fyne.DoAndWait(func() { _ = unix.ClockGettime(unix.CLOCK_THREAD_CPUTIME_ID, &now) }) // every Linux has this clock
	return time.Duration(now.Nano())
}

func (s *stopwatch) switchPages() {
	var kinds []pageKind
	fyne.DoAndWait(func() {
		kinds = slices.SortedFunc(maps.Values(s.sidebar.kinds), func(a, b pageKind) int { return int(a.id - b.id) })
	})
	s.note("frame", func() {})
	for _, visit := range []string{"first visit", "later"} {
		for _, kind := range kinds {
			s.note(fmt.Sprintf("page, %s: %s", visit, kind.label), func() { s.sidebar.goTo(kind.id) })
			s.note(fmt.Sprintf("axis, %s: %s", visit, kind.label), s.sidebar.axes[1].tapped)
			s.toFrame(s.sidebar.axes[0].tapped)
			s.toRest()
		}
	}
}

// countUpdates counts the positions that reach the Move page during a long move.
func (s *stopwatch) countUpdates() {
	const distance, settingOff, span = 4_000_000, 20 * time.Second, 5 * time.Second
	var moving *scope
	fyne.DoAndWait(func() {
		controller := s.session.Controller
		moving = s.session.current()
		s.act(func(ctx context.Context, axis device.Axis, watch func(device.Progress)) error {
			if err := controller.PowerOn(ctx, axis); err != nil {
				return err
			}
			return controller.MoveBy(ctx, axis, distance, watch)
		}, nil)
	})
	var arrivals []time.Time
	var last device.Counts
	for start, started := time.Now(), false; !started; time.Sleep(50 * time.Millisecond) {
		s.require("the axis sets off", func() bool {
			started = moving.status.State == device.Moving && moving.status.Position != 0
			return time.Since(start) < settingOff
		})
	}
	fyne.DoAndWait(func() {
		moving.trace.added = func() {
			if position := moving.status.Position; position != last {
				arrivals, last = append(arrivals, time.Now()), position
			}
		}
	})
	time.Sleep(span)
	s.require("the axis still moves", func() bool {
		s.readings["updates"] = float64(len(arrivals)) / span.Seconds()
		return moving.status.State == device.Moving
	})
}

// browse fills the two pages whose lists can grow, and types a search.
func (s *stopwatch) browse() {
	fill := func(name string, tab pageID) {
		start := time.Now()
		s.toFrame(func() { s.sidebar.goTo(tab) })
		s.workers.Wait()
		s.toFrame(func() {})
		s.readings[name] = time.Since(start).Seconds() * 1000
		s.toRest()
	}
	fill("backups", backupsTab)
	s.require("the history is long", func() bool { return (&user{window: s.window}).shows("The older ones") })
	fill("catalog", catalogTab)
	var b *browser
	fyne.DoAndWait(func() { b = s.page.(*catalogPage).browser })
	for i, key := range "ltm80 hsm 4" {
		name := fmt.Sprintf("key %02d", i)
		s.note(name, func() { b.search.TypedRune(key) })
		s.readings["key"] = max(s.readings["key"], s.readings[name])
	}
	s.require("the search finds entries", func() bool { return len(b.found) > 0 })
}
