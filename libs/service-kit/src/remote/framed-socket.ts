import { TcpSocket } from '@nestjs/microservices';
import { FrameReader, writeFrame } from './frames';

/** Nest's messages as binary frames, in place of its JSON text. */
export class FramedSocket extends TcpSocket {
  private readonly reader = new FrameReader((message) => this.socket.emit('message', message));

  protected handleSend(message: unknown): void {
    writeFrame(this.socket, message);
  }

  protected handleData(data: Buffer): void {
    try {
      this.reader.push(data);
    } catch (error) {
      this.socket.destroy(error as Error);
    }
  }
}
