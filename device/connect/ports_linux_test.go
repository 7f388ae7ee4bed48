package connect

import (
	"context"
	"net"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"go.uber.org/goleak"

	"stagewright/device/sim"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func TestAPortThatDoesNotOpenGetsCauseAndFix(t *testing.T) {
	folder := t.TempDir()
	link, file := filepath.Join(folder, "port"), filepath.Join(folder, "file")
	simulator, err := sim.New("ps35", sim.Options{})
	if err != nil || os.WriteFile(file, nil, 0o600) != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	ready, served := make(chan struct{}), make(chan error)
	go func() { served <- simulator.ServePTY(ctx, link, func() { close(ready) }) }()
	defer func() {
		if cancel(); <-served != nil {
			t.Error("the simulator didn't end cleanly")
		}
	}()
	<-ready
	first, err := Open(ctx, Options{Port: link, Home: folder})
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = first.Close() }()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil || listener.Close() != nil {
		t.Fatal(err)
	}

	for port, want := range map[string]string{
		link:                                "is busy: another program has it open; close",
		filepath.Join(folder, "none"):       "does not exist; check that the controller is plugged in",
		file:                                "is not a serial port; pick one",
		"tcp://127.0.0.1":                   "write tcp://host:port",
		"tcp://" + listener.Addr().String(): "cannot reach the serial device server",
	} {
		if _, err := Open(ctx, Options{Port: port, Home: folder}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", port, err, want)
		}
	}
	// The tests may run as root, who is never refused.
	if err := explain(link, 9600, syscall.EACCES); !strings.Contains(err.Error(), "usermod -aG dialout") {
		t.Errorf("got %v", err)
	}
}
