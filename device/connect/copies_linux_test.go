package connect

import (
	"context"
	"net"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"stagewright/device/sim"
	"stagewright/internal/childtest"
)

// holdPort is the child's part: it stays connected until it is resumed or killed.
func holdPort(t *testing.T) (isChild bool) {
	arguments := childtest.Arguments()
	if arguments != nil {
		c := must(Open(t.Context(), Options{Port: arguments[0], Home: arguments[1], Model: "ps35"}))
		childtest.Pause()
		must(c.Controller.Read(t.Context(), 1, "PVEL")) // the refused copy has not disturbed the line
		_ = c.Close()
	}
	return arguments != nil
}

// served runs a PS 35 until the test ends, and counts the lines that it gets.
func served(t *testing.T, serve func(context.Context, *sim.Controller) error) *atomic.Int64 {
	var lines atomic.Int64
	var running sync.WaitGroup
	simulator := must(sim.New("ps35", sim.Options{OnCommand: func(string) { lines.Add(1) }}))
	running.Go(func() {
		if err := serve(t.Context(), simulator); err != nil {
			t.Error(err)
		}
	})
	t.Cleanup(running.Wait)
	return &lines
}

func expectBusy(t *testing.T, port, home string, lines *atomic.Int64) {
	t.Helper()
	before := lines.Load()
	c, err := Open(t.Context(), Options{Port: port, Home: home, Model: "ps35"})
	if err == nil {
		_ = c.Close()
	}
	if err == nil || !strings.Contains(err.Error(), "is busy") || lines.Load() != before {
		t.Errorf("%s: got %v, and %d lines were sent", port, err, lines.Load()-before)
	}
}

func expectFree(t *testing.T, port, home string) {
	t.Helper()
	c, err := Open(t.Context(), Options{Port: port, Home: home, Model: "ps35"})
	if err != nil {
		t.Fatal(err)
	}
	_ = c.Close()
}

func TestTwoCopiesDoNotShareASerialPort(t *testing.T) {
	if holdPort(t) {
		return
	}
	link, ready := filepath.Join(t.TempDir(), "port"), make(chan struct{})
	lines := served(t, func(ctx context.Context, s *sim.Controller) error {
		return s.ServePTY(ctx, link, func() { close(ready) })
	})
	<-ready
	holder := childtest.Start(t, link, t.TempDir()).Paused()
	expectBusy(t, link, t.TempDir(), lines)
	expectBusy(t, must(os.Readlink(link)), t.TempDir(), lines)
	holder.Wait()
	expectFree(t, link, t.TempDir())
}

// countingListener counts its clients.
type countingListener struct {
	net.Listener
	clients atomic.Int64
}

func (l *countingListener) Accept() (net.Conn, error) {
	defer l.clients.Add(1)
	return l.Listener.Accept()
}

func TestTwoCopiesDoNotShareADeviceServer(t *testing.T) {
	if holdPort(t) {
		return
	}
	listener := &countingListener{Listener: must(net.Listen("tcp", "127.0.0.1:0"))}
	port, home := "tcp://"+listener.Addr().String(), t.TempDir()
	lines := served(t, func(ctx context.Context, s *sim.Controller) error { return s.Serve(ctx, listener) })
	holder := childtest.Start(t, port, home).Paused()
	expectBusy(t, port+"/", home, lines)
	expectFree(t, port, t.TempDir()) // the lock is the data folder's
	if clients := listener.clients.Load(); clients != 2 {
		t.Errorf("the server had %d clients, want 2: a refused copy must not even dial", clients)
	}
	alias := strings.Replace(port, "127.0.0.1", "[::ffff:127.0.0.1]", 1) // another name of the same listener
	expectBusy(t, alias, home, lines)
	holder.Wait()
	expectFree(t, alias, home)

	childtest.Start(t, port, home).Paused().Kill()
	expectFree(t, port, home)

	noFolder := filepath.Join(home, "file")
	if err := os.WriteFile(noFolder, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	expectFree(t, port, noFolder) // an axis can be stopped even without a data folder
}

func TestTwoCopiesEachHaveTheirOwnSimulator(t *testing.T) {
	if holdPort(t) {
		return
	}
	home := t.TempDir()
	holder := childtest.Start(t, "sim:ps35", home).Paused()
	c := must(Open(t.Context(), Options{Port: "sim:ps35", Home: home}))
	before := must(c.Controller.Read(t.Context(), 1, "PVEL"))
	must(c.Controller.Send(t.Context(), "PVEL1=1234"))
	if err := c.Close(); err != nil {
		t.Fatal(err)
	}
	holder.Wait()
	c = must(Open(t.Context(), Options{Port: "sim:ps35", Home: home}))
	defer func() { _ = c.Close() }()
	if now := must(c.Controller.Read(t.Context(), 1, "PVEL")); now != before || now == 1234 {
		t.Errorf("PVEL is %d, want the %d of the copy that closed last", now, before)
	}
}
