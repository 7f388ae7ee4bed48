//go:build linux

// Command bench measures the figures of docs/speed.md beside their baselines, and prints
// them as Markdown. "make bench" builds the programs that it runs.
package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"syscall"
	"time"
)

// bench is one run.
type bench struct {
	programs string // the folder with stagectl, stagewright, empty and gui.test
	scratch  string
	display  string
	profile  string
	windows  uint
	verbose  bool
	screen   *screen // nil until a window is needed
}

func main() {
	b := &bench{}
	flag.StringVar(&b.programs, "programs", "bin", "the folder with stagectl, stagewright, empty and gui.test")
	flag.StringVar(&b.display, "display", "", "the display that Xvfb is started on, such as :9 (default: a free one)")
	flag.StringVar(&b.profile, "profile", "", "write a CPU profile of the last window's scenario to this file")
	flag.UintVar(&b.windows, "windows", 3, "of how many windows the pages' times are the median")
	flag.BoolVar(&b.verbose, "v", false, "also print each page's times on standard error")
	only := flag.String("only", "", "a regular expression for the groups to run: backup, stop, updates, start, pages, idle, plot, size")
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := b.run(ctx, *only)
	if stop(); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func (b *bench) run(ctx context.Context, only string) error {
	wanted, err := regexp.Compile(only)
	if err != nil {
		return err
	}
	if b.programs, err = filepath.Abs(b.programs); err != nil {
		return err
	}
	if b.profile != "" {
		if b.profile, err = filepath.Abs(b.profile); err != nil {
			return err
		}
	}
	if b.scratch, err = os.MkdirTemp("", "stagewright-bench"); err != nil {
		return err
	}
	defer func() {
		if b.screen != nil {
			b.screen.close()
		}
		_ = os.RemoveAll(b.scratch)
	}()
	start, machine := time.Now(), describeMachine()
	var figures []figure
	for _, group := range []struct {
		name    string
		measure func(context.Context) ([]figure, error)
	}{
		{"backup", b.backups}, {"stop", b.stops}, {"updates", b.updates}, {"start", b.starts},
		{"pages", b.pages}, {"idle", b.idle}, {"plot", plots}, {"size", b.sizes},
	} {
		if !wanted.MatchString(group.name) {
			continue
		}
		fmt.Fprintf(os.Stderr, "%3.0f s: %s\n", time.Since(start).Seconds(), group.name)
		found, err := group.measure(ctx)
		if err != nil {
			return fmt.Errorf("%s: %w", group.name, err)
		}
		figures = append(figures, found...)
	}
	if len(figures) == 0 {
		return fmt.Errorf("no group is named like %q; -help lists them", only)
	}
	fmt.Printf("%s\n%s The run took %.0f s.\n", table(figures), machine, time.Since(start).Seconds())
	return nil
}

// folder returns a new, empty one.
func (b *bench) folder() (string, error) { return os.MkdirTemp(b.scratch, "") }

func (b *bench) program(name string) string { return filepath.Join(b.programs, name) }

func describeMachine() string {
	processor := runtime.GOARCH
	about, _ := os.ReadFile("/proc/cpuinfo")
	if match := regexp.MustCompile(`model name\s*: (.*)`).FindSubmatch(about); match != nil {
		processor = string(match[1])
	}
	loads, _ := os.ReadFile("/proc/loadavg")
	load, _, _ := strings.Cut(string(loads), " ")
	return fmt.Sprintf("Measured on %d cores of %s, Linux, %s, with a load of %s at the start.", runtime.NumCPU(), processor, runtime.Version(), load)
}
