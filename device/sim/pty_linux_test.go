package sim_test

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"stagewright/device/sim"
)

// servePTY serves until the test ends and then expects the link to be gone.
func servePTY(t *testing.T, link string, o sim.Options) {
	t.Helper()
	c := newController(t, "ps35", o)
	ready, served := make(chan struct{}), make(chan error, 1)
	go func() { served <- c.ServePTY(t.Context(), link, func() { close(ready) }) }()
	select {
	case <-ready:
	case err := <-served:
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := <-served; err != nil {
			t.Error(err)
		}
		if _, err := os.Lstat(link); err == nil {
			t.Error("the link is left behind")
		}
	})
}

func openPort(t *testing.T, link string) *os.File {
	t.Helper()
	port, err := os.OpenFile(link, os.O_RDWR|unix.O_NOCTTY, 0)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = port.Close() })
	return port
}

func TestPTYReplacesADanglingLinkAndOutlastsItsClients(t *testing.T) {
	link := filepath.Join(t.TempDir(), "ps35")
	if err := os.Symlink("gone", link); err != nil {
		t.Fatal(err)
	}
	servePTY(t, link, sim.Options{})
	for range 3 {
		port := openPort(t, link)
		wantReply(t, port, "?SERNUM", "00000035")
		_ = port.Close()
	}
}

func TestPTYGoesOnWhenNobodyReads(t *testing.T) {
	link := filepath.Join(t.TempDir(), "ps35")
	burstDone := make(chan struct{}, 1)
	servePTY(t, link, sim.Options{CommandTime: 1, OnCommand: func(line string) {
		if line == "ERRCLEAR" {
			burstDone <- struct{}{}
		}
	}})
	port := openPort(t, link)
	for range 6 { // 144 kB of replies, more than a terminal holds
		if _, err := port.WriteString(strings.Repeat("?MSG\r", 1000) + "ERRCLEAR\r"); err != nil {
			t.Fatal(err)
		}
		select {
		case <-burstDone:
		case <-time.After(time.Minute):
			t.Fatal("the simulator is stuck")
		}
	}
}

func TestPTYKeepsAFileAndARunningSimulatorsLink(t *testing.T) {
	file, live := filepath.Join(t.TempDir(), "notes"), filepath.Join(t.TempDir(), "ps35")
	if err := os.WriteFile(file, []byte("keep"), 0o600); err != nil {
		t.Fatal(err)
	}
	servePTY(t, live, sim.Options{})
	for _, path := range []string{file, live} {
		ctx, cancel := context.WithCancel(t.Context())
		if err := newController(t, "ps30", sim.Options{}).ServePTY(ctx, path, cancel); err == nil {
			t.Errorf("%s was replaced", path)
		}
		cancel()
	}
	wantReply(t, openPort(t, live), "?SERNUM", "00000035")
}
