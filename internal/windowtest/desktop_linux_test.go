package windowtest

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"
)

// patience bounds every wait. Only a failing test uses it up.
const patience = time.Minute

// scratch holds the built program and the compiled shaders.
var scratch string

func TestMain(m *testing.M) {
	var err error
	if scratch, err = os.MkdirTemp("", "windowtest"); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	go countStalls()
	m.Run()
}

// built is the path of stagewright, built from main.go with the spy added to package gui.
var built = sync.OnceValues(func() (string, error) {
	root, err := filepath.Abs("../..")
	if err != nil {
		return "", err
	}
	// Listing the sources tells go test that a cached result depends on them.
	err = filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && path != root && strings.HasPrefix(entry.Name(), ".") {
			return fs.SkipDir
		}
		return err
	})
	program, overlay := filepath.Join(scratch, "stagewright"), filepath.Join(scratch, "overlay.json")
	added, notEncoded := json.Marshal(map[string]map[string]string{
		"Replace": {filepath.Join(root, "gui", "spy.go"): filepath.Join(root, "gui", "spy_linux_test.go")},
	})
	if err := errors.Join(err, notEncoded, os.WriteFile(overlay, added, 0o600)); err != nil {
		return "", err
	}
	if out, err := exec.Command("go", "build", "-C", root, "-overlay", overlay, "-ldflags=-s -w", "-o", program, ".").CombinedOutput(); err != nil {
		return "", fmt.Errorf("build stagewright: %w\n%s", err, out)
	}
	return program, nil
})

// eventually reports whether a condition comes true.
func eventually(reached func() bool) bool {
	for giveUp := time.Now().Add(patience); !reached(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(giveUp) {
			return false
		}
	}
	return true
}

// desktop is an X server of the test's own, with a window manager.
type desktop struct {
	t    trial
	home string
	env  []string
}

func newDesktop(t trial) *desktop {
	d := &desktop{t: t, home: t.TempDir()}
	// Nothing of the user's own session comes along. At half the size, a frame has a quarter of the pixels to draw.
	d.env = []string{
		"PATH=" + os.Getenv("PATH"), "HOME=" + d.home, "LANG=en_US.UTF-8", "DBUS_SESSION_BUS_ADDRESS=disabled:",
		"FYNE_SCALE=0.5", "LIBGL_ALWAYS_SOFTWARE=1", "LP_NUM_THREADS=0", "MESA_SHADER_CACHE_DIR=" + scratch,
	}
	announced, announce := d.pipe()
	d.start(exec.Command("Xvfb", "-displayfd", "3", "-screen", "0", "1280x720x24", "-nolisten", "tcp", "-noreset"), announce)
	_ = announced.SetReadDeadline(time.Now().Add(patience))
	number, err := bufio.NewReader(announced).ReadString('\n')
	if err != nil {
		t.Fatal("Xvfb names no display:", err)
	}
	d.env = append(d.env, "DISPLAY=:"+strings.TrimSpace(number))
	d.start(exec.Command("openbox", "--sm-disable", "--config-file", "testdata/openbox.xml", "--startup", "touch "+filepath.Join(d.home, "managed")))
	if !eventually(func() bool { _, err := os.Stat(filepath.Join(d.home, "managed")); return err == nil }) {
		t.Fatal("openbox doesn't start")
	}
	return d
}

func (d *desktop) pipe() (r, w *os.File) {
	r, w, err := os.Pipe()
	if err != nil {
		d.t.Fatal(err)
	}
	d.t.Cleanup(func() { _, _ = r.Close(), w.Close() })
	return r, w
}

// process is a program that ends with the test at the latest.
type process struct {
	*exec.Cmd
	ended chan struct{}
}

// start hands the files over as descriptors 3 and up. What the program prints is logged if the test fails.
func (d *desktop) start(cmd *exec.Cmd, files ...*os.File) process {
	var printed strings.Builder
	cmd.Env, cmd.ExtraFiles, cmd.Stdout, cmd.Stderr = append(cmd.Env, d.env...), files, &printed, &printed
	cmd.SysProcAttr, cmd.WaitDelay = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}, time.Second
	if err := cmd.Start(); err != nil {
		d.t.Fatalf("%v; make test installs what these tests need, and -short skips them", err)
	}
	for _, file := range files {
		_ = file.Close()
	}
	p := process{cmd, make(chan struct{})}
	go func() {
		_ = cmd.Wait()
		close(p.ended)
	}()
	d.t.Cleanup(func() {
		_ = cmd.Process.Signal(syscall.SIGTERM)
		if !eventually(p.hasEnded) {
			d.t.Errorf("%s ignores SIGTERM", cmd.Path)
			_ = cmd.Process.Kill()
			<-p.ended
		}
		if d.t.Failed() && printed.Len() > 0 {
			d.t.Logf("%s printed:\n%s", filepath.Base(cmd.Path), &printed)
		}
	})
	return p
}

func (p process) hasEnded() bool {
	select {
	case <-p.ended:
		return true
	default:
		return false
	}
}

func (d *desktop) tryXdotool(args ...string) (string, error) {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	cmd := exec.CommandContext(ctx, "xdotool", args...)
	cmd.Env = d.env
	out, err := cmd.CombinedOutput()
	return strings.TrimSpace(string(out)), err
}

func (d *desktop) xdotool(args ...string) string {
	d.t.Helper()
	out, err := d.tryXdotool(args...)
	if err != nil {
		d.t.Fatalf("xdotool %q: %v\n%s", args, err, out)
	}
	return out
}

// press presses and releases each key. GLFW takes a second press within a millisecond for a duplicate, hence the delay.
func (d *desktop) press(keys ...string) {
	d.t.Helper()
	d.xdotool(append([]string{"key", "--delay", "4"}, keys...)...)
}
