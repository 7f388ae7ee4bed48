package sim_test

import (
	"bufio"
	"context"
	"io"
	"net"
	"testing"
	"time"

	"stagewright/device/sim"
)

type stream interface {
	io.ReadWriter
	SetDeadline(time.Time) error
}

func wantReply(t *testing.T, s stream, command, want string) {
	t.Helper()
	if err := s.SetDeadline(time.Now().Add(time.Minute)); err != nil {
		t.Fatal(err)
	}
	if _, err := io.WriteString(s, command+"\r"); err != nil {
		t.Fatal(err)
	}
	if got, err := bufio.NewReader(s).ReadString('\r'); got != want+"\r" {
		t.Fatalf("%s: got %q, %v; want %q", command, got, err, want)
	}
}

func TestLoopbackClientsShareOneController(t *testing.T) {
	l, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	c := newController(t, "ps30", sim.Options{})
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	served := make(chan error, 1)
	go func() { served <- c.Serve(ctx, l) }()

	dial := func() net.Conn {
		conn, err := net.Dial("tcp", l.Addr().String())
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { _ = conn.Close() })
		return conn
	}
	first, second := dial(), dial()
	wantReply(t, first, "INIT2", "OK")
	wantReply(t, second, "?ASTAT", "IRI")
	_ = first.Close()
	wantReply(t, dial(), "?SERNUM", "00000030")

	cancel()
	if err := <-served; err != nil {
		t.Error(err)
	}
}
