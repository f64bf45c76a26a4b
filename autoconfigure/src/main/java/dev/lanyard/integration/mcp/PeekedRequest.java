package dev.lanyard.integration.mcp;

import jakarta.servlet.ReadListener;
import jakarta.servlet.ServletInputStream;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletRequestWrapper;
import java.io.ByteArrayInputStream;
import java.io.IOException;

/** A request whose body can be read from its start, although the first part of it has been read already. */
final class PeekedRequest extends HttpServletRequestWrapper {
    private final ServletInputStream body;

    PeekedRequest(HttpServletRequest request, byte[] peeked) throws IOException {
        super(request);
        ByteArrayInputStream start = new ByteArrayInputStream(peeked);
        ServletInputStream rest = request.getInputStream();
        this.body = new ServletInputStream() {
            @Override
            public int read() throws IOException {
                return start.available() > 0 ? start.read() : rest.read();
            }

            @Override
            public int read(byte[] bytes, int offset, int length) throws IOException {
                return start.available() > 0 ? start.read(bytes, offset, length) : rest.read(bytes, offset, length);
            }

            @Override
            public boolean isFinished() {
                return start.available() == 0 && rest.isFinished();
            }

            @Override
            public boolean isReady() {
                return start.available() > 0 || rest.isReady();
            }

            @Override
            public void setReadListener(ReadListener listener) {
                rest.setReadListener(listener);
            }
        };
    }

    @Override
    public ServletInputStream getInputStream() {
        return body;
    }
}
