package main

import (
	"bufio"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// servedSimulator runs "stagectl sim" as a process, and returns a shell on its port and the commands that it gets.
func servedSimulator(t *testing.T, where ...string) (shell, <-chan string) {
	server := exec.Command("stagectl", append([]string{"sim", "ps35", "--log", "--term", "0", "--lose-unpaced"}, where...)...)
	stdout, errOut := server.StdoutPipe()
	stderr, errLog := server.StderrPipe()
	if err := errors.Join(errOut, errLog, server.Start()); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := errors.Join(server.Process.Signal(os.Interrupt), server.Wait()); err != nil {
			t.Error("the simulator didn't end cleanly:", err)
		}
	})
	received := make(chan string, 10_000)
	go func() {
		for lines := bufio.NewScanner(stderr); lines.Scan(); {
			received <- lines.Text()
		}
	}()
	announcement, _ := bufio.NewReader(stdout).ReadString('\n')
	_, rest, _ := strings.Cut(announcement, " is at ")
	port, _, _ := strings.Cut(rest, ". ")
	return shell{t, port, t.TempDir()}, received
}

// jogAndSignal sends a signal to a jog once it is being extended, and returns its exit code.
func (s shell) jogAndSignal(received <-chan string, signal os.Signal) int {
	s.run("init --axis 1")
	jog := exec.Command("stagectl", "--port", s.port, "--axis", "1", "jog", "--speed", "5000", "--for", "60s")
	jog.Env = append(os.Environ(), "STAGEWRIGHT_HOME="+s.home)
	if err := jog.Start(); err != nil {
		s.t.Fatal(err)
	}
	for giveUp, line := time.After(time.Minute), ""; !strings.Contains(line, "PCHANGE"); {
		select {
		case line = <-received:
		case <-giveUp:
			s.t.Fatal("the jog never set off")
		}
	}
	_ = jog.Process.Signal(signal)
	_ = jog.Wait()
	return jog.ProcessState.ExitCode()
}

func TestCtrlCStopsAJogAndPutsTheSpeedBack(t *testing.T) {
	t.Parallel()
	s, received := servedSimulator(t, "--listen", "127.0.0.1:0")
	if code := s.jogAndSignal(received, os.Interrupt); code != exitFailed {
		t.Errorf("exit %d", code)
	}
	states, _ := s.run("send ?ASTAT")
	speed, _ := s.run("send ?PVEL1")
	s.expect(states+speed, "RII\n335544\n")
}

func TestAKilledJogEndsAndItsSpeedIsPutBackLater(t *testing.T) {
	t.Parallel()
	s, received := servedSimulator(t, "--link", filepath.Join(t.TempDir(), "port"))
	s.jogAndSignal(received, os.Kill)
	time.Sleep(time.Second)
	out, log := s.run("status --axis 1")
	s.expect(out, "ready")
	s.expect(log, "has left PVEL at 83886; the next write or motion puts it back to 335544")
	s.run("move --axis 1 --by 10")
	if out, log = s.run("get --axis 1 PVEL"); log != "" {
		t.Errorf("it still says %s", log)
	}
	s.expect(out, "PVEL=335544")
}
